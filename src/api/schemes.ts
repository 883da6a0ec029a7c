import { requireMemory, requireMemoryFor } from "../engine/plan/memory.js";
import { MEMORY_OPTION, SETTINGS } from "../engine/plan/settings.js";
import { convertModel as convert } from "../scheme/convert.js";
import { checkHeight, heightOf } from "../scheme/heights.js";
import { listPhrases as list, type Model, type Phrase, type Scheme } from "../scheme/scheme.js";
import { checkRanges, decode as decodeScheme, verify as verifyScheme } from "../scheme/validate.js";
import { type OptionTable, readOptions } from "../support/options.js";
import { bytesOf, type Text } from "../support/text.js";
import { plural } from "../support/wording.js";

export interface MemoryOptions {
  /** Bytes to count on; by default, what is free. */
  memory?: number;
}

export interface VerifyOptions extends MemoryOptions {
  maxHeight?: number;
}

const VERIFY_OPTIONS: OptionTable<VerifyOptions> = { memory: MEMORY_OPTION, maxHeight: SETTINGS.maxHeight };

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

/** Throws unless the scheme can be decoded, decodes to the text if one is given, and keeps `maxHeight` if that is. */
export function verify(scheme: Scheme, input?: Text, options: VerifyOptions = {}): void {
  const { memory, maxHeight } =
    typeof options === "number" ? ({} as VerifyOptions) : readOptions(VERIFY_OPTIONS, options);
  const text = input === undefined ? undefined : bytesOf(input);
  checkRanges(scheme);
  if (text === undefined) requireMemoryFor("decoding", scheme, memory);
  else if (text.length === scheme.length) requireMemoryFor("checking", scheme, memory);
  verifyScheme(scheme, text);
  if (maxHeight !== undefined) checkHeight(scheme, maxHeight, reserverOf(scheme, memory));
}

/** The most hops from a position to its explicit symbol. A copy that overlaps its source is left in one hop. */
export function height(scheme: Scheme, options?: MemoryOptions): number;
export function height(scheme: Scheme): number;
export function height(scheme: Scheme, options?: MemoryOptions): number {
  checkRanges(scheme);
  return heightOf(scheme, reserverOf(scheme, memoryIn(options)));
}

function reserverOf({ length }: Scheme, memory: number | undefined): (bytes: number) => void {
  return (bytes) => requireMemory(`the height of a text of ${plural(length, "byte")}`, bytes, memory);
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
