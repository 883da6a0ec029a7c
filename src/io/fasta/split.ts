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
  // A header may hold a carriage return, unless those end the lines of the file.
  const lineEnd = bytes.includes(LF) ? LF : CR;
  const endOfLine = (from: number): number => {
    const end = bytes.indexOf(lineEnd, from);
    return end < 0 ? bytes.length : end;
  };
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
      if (file[at] === COMMENT) at = endOfLine(at) - 1;
      else if (hasUtf8MarkAt(file, at)) at += 2;
      else if (SYMBOLS[file[at]] !== BLANK && file[at] !== LF && file[at] !== CR) break;
    }
    if (at > other || count > first) layout.addLines(count - first, other, at - other, 1);
    if (file[at] === HEADER) {
      const end = endOfLine(at);
      const length = end - at - Number(file[end] === LF && file[end - 1] === CR);
      layout.addHeader(at, length);
      at += length;
    } else if (at < file.length && (SYMBOLS[file[at]] <= BLANK || layout.headers.length === 0)) throw fault(at);
  }
  if (layout.headers.length === 0) throw notFasta(name, NO_HEADER);
  return { bases: bases.subarray(0, count), layout };
}
