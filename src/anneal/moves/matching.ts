import type { TextIndex } from "../../suffix/text-index.js";
import { type PhraseTable, UNLINKED } from "../phrase-table.js";

/** How far the phrase [start, boundary) could grow towards `end` with the source that it has. */
export function matchRightwards(
  { text, separator }: TextIndex,
  table: PhraseTable,
  start: number,
  boundary: number,
  end: number,
): number {
  const offset = table.offsetOf(start, boundary);
  if (offset === UNLINKED) return 0;
  let at = boundary - table.tail;
  if (start + offset >= table.images.first) return table.images.extent(at + offset, 1, end - boundary);
  const to = Math.min(end - table.tail, text.length - offset);
  while (at < to && text[at] === text[at + offset] && text[at] !== separator) at++;
  return at + table.tail - boundary;
}

/** How far the phrase [boundary, end) could grow towards `start` with the source that it has. */
export function matchLeftwards(
  { text, separator }: TextIndex,
  table: PhraseTable,
  start: number,
  boundary: number,
  end: number,
): number {
  const offset = table.offsetOf(boundary, end);
  if (offset === UNLINKED) return 0;
  if (boundary + offset >= table.images.first) return table.images.extent(boundary - 1 + offset, -1, boundary - start);
  const from = Math.max(start, -offset);
  let at = boundary;
  while (at > from && text[at - 1] === text[at - 1 + offset] && text[at - 1] !== separator) at--;
  return boundary - at;
}
