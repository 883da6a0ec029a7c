import { requireMemoryFor } from "../engine/plan/memory.js";
import { MEMORY_OPTION } from "../engine/plan/settings.js";
import { convertModel as convert } from "../scheme/convert.js";
import { listPhrases as list, type Model, type Phrase, type Scheme } from "../scheme/scheme.js";
import { checkRanges, decode as decodeScheme, verify as verifyScheme } from "../scheme/validate.js";
import { readOptions } from "../support/options.js";
import { bytesOf, type Text } from "../support/text.js";

export interface MemoryOptions {
  /** Bytes to count on; by default, what is free. */
  memory?: number;
}

/** In `schemes.map(decode)` an index takes the place of the options. */
function memoryIn(options: unknown = {}): number | undefined {
  if (typeof options === "number") return undefined;
  return readOptions<MemoryOptions>({ memory: MEMORY_OPTION }, options).memory;
}

function prepareToDecode(scheme: Scheme, memory: number | undefined): void {
  checkRanges(scheme);
  requireMemoryFor("decoding", scheme, memory);
}

/** The text of a scheme, in linear time. */
export function decode(scheme: Scheme, options?: MemoryOptions): Uint8Array;
export function decode(scheme: Scheme): Uint8Array;
export function decode(scheme: Scheme, options?: MemoryOptions): Uint8Array {
  prepareToDecode(scheme, memoryIn(options));
  return decodeScheme(scheme);
}

/** Throws unless the scheme can be decoded and, if a text is given, decodes to it. */
export function verify(scheme: Scheme, input?: Text, options: MemoryOptions = {}): void {
  const memory = memoryIn(options);
  const text = input === undefined ? undefined : bytesOf(input);
  checkRanges(scheme);
  if (text === undefined) requireMemoryFor("decoding", scheme, memory);
  else if (text.length === scheme.length) requireMemoryFor("checking", scheme, memory);
  verifyScheme(scheme, text);
}

/** The same copies in the other model. */
export function convertModel(scheme: Scheme, model: Model, options: MemoryOptions = {}): Scheme {
  prepareToDecode(scheme, memoryIn(options));
  return convert(scheme, model);
}

/** The phrases as a scheme file lists them. */
export function listPhrases(scheme: Scheme): Phrase[] {
  checkRanges(scheme);
  return list(scheme);
}
