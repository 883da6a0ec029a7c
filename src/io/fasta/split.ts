import { requireMemory } from "../../support/memory.js";
import { hasUtf8MarkAt } from "../encoding.js";
import { SNIFFED_BYTES, sniff } from "../sniff.js";
import { Layout } from "./layout.js";
import { BLANK, COMMENT, CR, HEADER, LF, misplacedAt, NO_HEADER, notFasta, SYMBOLS } from "./sequences.js";

const FIRST_LETTER = 0x41;

/** The bases of a FASTA file, in upper case and joined, and the layout that makes the file of them again. */
export function splitFasta(file: Uint8Array, name: string, memory?: number): { bases: Uint8Array; layout: Layout } {
  const wrapping = sniff(file.subarray(0, SNIFFED_BYTES));
  requireMemory("splitting this file", file.length, memory);
  const layout = new Layout(file);
  const { bytes, caseChanges } = layout;
  const bases = new Uint8Array(new SharedArrayBuffer(file.length));
  const fault = (at: number): Error =>
    wrapping !== undefined && wrapping.name !== "FASTA"
      ? notFasta(name, `line 1 starts like ${wrapping.name}; ${wrapping.advice}`)
      : misplacedAt(name, bytes, at, layout.headers.length > 0);
  let count = 0;
  for (let at = 0; at < file.length; ) {
    const first = count;
    for (; SYMBOLS[file[at]] > BLANK && layout.headers.length > 0; at++) {
      const base = SYMBOLS[file[at]];
      if (base >= FIRST_LETTER && Number(base !== file[at]) !== (caseChanges.length & 1)) caseChanges.push(count);
      bases[count++] = base;
    }
    const other = at;
    for (; at < file.length; at++) {
      if (file[at] === COMMENT) at = endOfLine(file, at) - 1;
      else if (hasUtf8MarkAt(file, at)) at += 2;
      else if (SYMBOLS[file[at]] !== BLANK && file[at] !== LF && file[at] !== CR) break;
    }
    if (at > other || count > first) layout.addLines(count - first, other, at - other, 1);
    if (file[at] === HEADER) {
      const length = endOfLine(file, at) - at;
      layout.addHeader(at, length);
      at += length;
    } else if (at < file.length && (SYMBOLS[file[at]] <= BLANK || layout.headers.length === 0)) throw fault(at);
  }
  if (layout.headers.length === 0) throw notFasta(name, NO_HEADER);
  return { bases: bases.subarray(0, count), layout };
}

/** Where the line end of a header or a comment begins. */
function endOfLine(file: Uint8Array, start: number): number {
  let at = start;
  while (at < file.length && file[at] !== LF && !(file[at] === CR && endsLine(file, start, at))) at++;
  return at;
}

/** A header may hold a lone carriage return. That is a line end only if the line before, or a line of sequence after it, ends alike. */
function endsLine(file: Uint8Array, start: number, at: number): boolean {
  if (file[at + 1] === LF || file[start - 1] === CR) return true;
  const isText = file[at + 1] === HEADER || file[at + 1] === COMMENT;
  let end = at + 1;
  while (end < file.length && file[end] !== CR && (isText ? file[end] !== LF : SYMBOLS[file[end]] > 0)) end++;
  return end === file.length || (file[end] === CR && file[end + 1] !== LF);
}
