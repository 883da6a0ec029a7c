import { alphabetSize } from "../measure/substrings.js";
import { builtBytes, bytesFor } from "../scheme/memory.js";
import type { Code } from "./options.js";
import { LONGEST_DOUBLE_PARSED, type Packing } from "./packing.js";

/** The memory that making a compressed file takes. */

/** Bytes a symbol beside the index: the shortest paths and the windows of a static code; the tree of passed positions. */
const PARSE_BYTES = { shortestPaths: 22, greedy: 4.5 };
/** The tables of the adaptive form. A page of them counts once a phrase has touched it, in a context of three symbols. */
const MODEL_BYTES = { least: 4 * 2 ** 20, phrase: 200, context: 4096, most: 24 * 2 ** 20 };
/** A phrase's code, in a list that doubles. */
const CODED_BYTES = 10;

function modelBytes(text: Uint8Array, size: number): number {
  const { least, phrase, context, most } = MODEL_BYTES;
  return Math.min(most, least + Math.min(phrase * size, context * alphabetSize(text) ** 3));
}

export function codedBytes(text: Uint8Array, size: number, code: Code): number {
  return (code === "adaptive" ? modelBytes(text, size) : 0) + CODED_BYTES * size;
}

/** For `packParse`, beside the index. */
export function packingBytes(
  text: Uint8Array,
  size: number,
  parse: "fixed" | "rightmost" | "optimal",
  code: Code,
): number {
  const { length } = text;
  const coded = codedBytes(text, size, code);
  const greedy = PARSE_BYTES.greedy * length + builtBytes(size) + coded;
  if (parse !== "optimal") return greedy;
  if (code !== "adaptive") return PARSE_BYTES.shortestPaths * length + builtBytes(size) + coded;
  return coded + (length <= LONGEST_DOUBLE_PARSED ? greedy : 0);
}

/** For the file, and for reading it back. Adaptive phrases that all copy from the left go straight into the text. */
export function checkingBytes({ form, payload, size }: Packing, text: Uint8Array): number {
  const { length } = text;
  const isDirect = form.kind === "adaptive" && !form.signed;
  const decoding = isDirect
    ? modelBytes(text, size) + length
    : builtBytes(size) + bytesFor("decoding", { length, size });
  return 2 * payload.length + decoding;
}
