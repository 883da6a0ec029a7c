/* Prints the seconds that libdivsufsort takes for the suffix array of a file, from fresh memory. */
#include <divsufsort.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
  FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
  if (!file || fseek(file, 0, SEEK_END)) return 1;
  size_t length = ftell(file);
  rewind(file);
  sauchar_t *text = malloc(length);
  saidx_t *suffixes = malloc(length * sizeof(saidx_t));
  if (!text || !suffixes || fread(text, 1, length, file) != length) return 1;
  double began = now();
  if (divsufsort(text, suffixes, length)) return 1;
  printf("%f\n", now() - began);
  return 0;
}
