import { builtBytes, bytesFor } from "../scheme/memory.js";
import type { Code } from "./options.js";
import { LONGEST_DOUBLE_PARSED, type Packing } from "./packing.js";

/** The memory that making a compressed file takes. */

/** Bytes a symbol beside the index: the shortest paths and the windows of a static code; the tree of passed positions. */
const PARSE_BYTES = { shortestPaths: 22, greedy: 4.5 };
/** The tables of the adaptive form. */
const MODEL_BYTES = 6 * 2 ** 20;
/** A phrase's code, in a list that doubles. */
const CODED_BYTES = 10;

export function codedBytes(size: number): number {
  return MODEL_BYTES + CODED_BYTES * size;
}

/** For `packParse`, beside the index. */
export function packingBytes(
  length: number,
  size: number,
  parse: "fixed" | "rightmost" | "optimal",
  code: Code,
): number {
  const greedy = PARSE_BYTES.greedy * length + builtBytes(size) + codedBytes(size);
  if (parse !== "optimal") return greedy;
  if (code !== "adaptive") return PARSE_BYTES.shortestPaths * length + builtBytes(size) + codedBytes(size);
  return codedBytes(size) + (length <= LONGEST_DOUBLE_PARSED ? greedy : 0);
}

/** For the file, and for reading it back. Adaptive phrases that all copy from the left go straight into the text. */
export function checkingBytes({ form, payload, size }: Packing, length: number): number {
  const isDirect = form.kind === "adaptive" && !form.signed;
  const decoding = isDirect ? length : builtBytes(size) + bytesFor("decoding", { length, size });
  return MODEL_BYTES + 2 * payload.length + decoding;
}
