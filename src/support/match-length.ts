import type { Symbols } from "./symbols.js";

/** How many symbols agree from positions `a` and `b` on: at most `most`, and never past the end of the text. */
export function matchLength(text: Symbols, a: number, b: number, most: number): number {
  const limit = Math.min(most, text.length - Math.max(a, b));
  let length = 0;
  while (length < limit && text[a + length] === text[b + length]) length++;
  return length;
}
