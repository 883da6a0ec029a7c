import { type PhraseTable, UNLINKED } from "../phrase-table.js";

/** How far the phrase [start, boundary) could grow towards `end` with the source that it has. */
export function matchRightwards(
  text: Uint8Array,
  table: PhraseTable,
  start: number,
  boundary: number,
  end: number,
): number {
  const offset = table.offsetOf(start, boundary);
  if (offset === UNLINKED) return 0;
  const to = Math.min(end - table.tail, text.length - offset);
  let at = boundary - table.tail;
  while (at < to && text[at] === text[at + offset]) at++;
  return at + table.tail - boundary;
}

/** How far the phrase [boundary, end) could grow towards `start` with the source that it has. */
export function matchLeftwards(
  text: Uint8Array,
  table: PhraseTable,
  start: number,
  boundary: number,
  end: number,
): number {
  const offset = table.offsetOf(boundary, end);
  if (offset === UNLINKED) return 0;
  const from = Math.max(start, -offset);
  let at = boundary;
  while (at > from && text[at - 1] === text[at - 1 + offset]) at--;
  return boundary - at;
}
