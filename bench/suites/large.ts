import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { sortSuffixes } from "../../src/suffix/suffix-array.js";
import { type Context, scratchFile } from "../context.js";
import { judgeAtMost, skip, table } from "../output.js";
import { search, timed } from "../processes.js";

/** The floor and the aim of a search of two minutes. */
const GOALS: Record<string, [number, number]> = {
  "commonmark-history.txt": [26_500, 25_500],
  "saureus.dna": [378_000, 372_000],
};

export function suffixArraySeconds(path: string): number {
  const text = new Uint8Array(readFileSync(path));
  const began = performance.now();
  sortSuffixes(text, new Int32Array(new SharedArrayBuffer(4 * text.length)));
  return (performance.now() - began) / 1000;
}

function buildDivsufsort(context: Context): string | undefined {
  const source = fileURLToPath(new URL("../../../bench/divsufsort.c", import.meta.url));
  const program = scratchFile(context, "divsufsort");
  if (spawnSync("cc", ["-O2", source, "-o", program, "-ldivsufsort"]).status === 0) return program;
  skip("libdivsufsort", "it needs a C compiler and Debian's libdivsufsort-dev");
  return undefined;
}

/** The index and the first parses, beside libdivsufsort. */
export async function index(context: Context): Promise<void> {
  const divsufsort = buildDivsufsort(context);
  const row = table("Suffix array and first parse, in seconds (best of 2)", [
    "Text",
    "libdivsufsort",
    "Suffix array",
    "Ratio",
    "Process start to LZRR's size",
    "Ratio",
  ]);
  for (const { name, path, reference } of context.large) {
    const stop = reference.lzrr ? ["--target", reference.lzrr, "--time", 600] : ["--steps", 0];
    const measure = (): number[] => [
      divsufsort ? Number(timed(divsufsort, [path]).result) : Number.NaN,
      suffixArraySeconds(path),
      search(path, ...stop, "--threads", 2).wall,
    ];
    const again = measure();
    const [theirs, sorting, parsing] = measure().map((seconds, at) => Math.min(seconds, again[at]));
    row(
      name,
      ...[theirs, sorting, sorting / theirs, parsing, parsing / theirs].map((value) =>
        value ? value.toFixed(2) : "-",
      ),
    );
    if (divsufsort === undefined) continue;
    judgeAtMost(context, `${name}: the suffix array's ratio`, sorting / theirs, 2.5, 1.2);
    judgeAtMost(context, `${name}: the ratio to LZRR's size`, parsing / theirs, 12, 5);
  }
}

/** Long searches of the large texts, and their memory. */
export async function large(context: Context): Promise<void> {
  const seconds = 120 * context.scale;
  const header = [
    "Text",
    "Bytes",
    "LZ77",
    "bimacro",
    "Lower bound",
    "Steps a second",
    "Wall (s)",
    "Peak, bytes a symbol",
    "Each further chain",
  ];
  const row = table(`Large texts, ${seconds} s, 2 chains on 2 threads`, header);
  for (const { name, path, length } of context.large) {
    const { result, wall, peak } = search(path, "--time", seconds, "--threads", 2, "--chains", 2);
    const withChains = (chains: number): number =>
      search(path, "--steps", result.size, "--no-bound", "--threads", 2, "--chains", chains).peak;
    const further = (withChains(6) - withChains(2)) / 4 / length;
    const { lz77, size, lowerBound, totalSteps } = result;
    row(
      name,
      length,
      lz77,
      size,
      lowerBound,
      totalSteps / result.seconds,
      wall.toFixed(1),
      (peak / length).toFixed(1),
      further.toFixed(1),
    );
    if (!(name in GOALS)) continue;
    judgeAtMost(context, `${name}: the size`, size, ...GOALS[name]);
    judgeAtMost(context, `${name}: the peak in bytes a symbol`, peak / length, 42, 30);
    judgeAtMost(context, `${name}: a further chain in bytes a symbol`, further, 10, 6);
  }
}
