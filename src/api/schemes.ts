import { MEMORY_OPTION, SETTINGS } from "../engine/plan/settings.js";
import { type Input, inUnit, namedText } from "../io/input.js";
import { convertModel as convert } from "../scheme/convert.js";
import { givenScheme, type SchemeInput } from "../scheme/given.js";
import { checkHeight, heightOf } from "../scheme/heights.js";
import { builtBytes, bytesFor, requireMemoryFor } from "../scheme/memory.js";
import { listPhrases as list, type Model, type Phrase, type Scheme } from "../scheme/scheme.js";
import { decode as decodeScheme, verify as verifyScheme } from "../scheme/validate.js";
import { requireMemory } from "../support/memory.js";
import { type OptionTable, readOptions } from "../support/options.js";
import { lengthIn, type Values } from "../support/units.js";

export interface MemoryOptions {
  /** Bytes to count on; by default, what is free. */
  memory?: number;
}

interface VerifyOptions extends MemoryOptions {
  maxHeight?: number;
}

const VERIFY_OPTIONS: OptionTable<VerifyOptions> = { memory: MEMORY_OPTION, maxHeight: SETTINGS.maxHeight };

/** In `schemes.map(decode)` an index takes the place of the options. */
function memoryIn(options: unknown = {}): number | undefined {
  if (typeof options === "number") return undefined;
  return readOptions<MemoryOptions>({ memory: MEMORY_OPTION }, options).memory;
}

function readyToDecode(given: SchemeInput, memory: number | undefined): Scheme {
  const scheme = givenScheme(given);
  requireMemoryFor("decoding", scheme, memory);
  return scheme;
}

/** The text of a scheme, in linear time: a `Uint8Array` of bytes, a `Uint16Array` in `u16` and `u16be`, or a `Uint32Array`. */
export function decode<Kind extends Values = Uint8Array>(scheme: SchemeInput, options?: MemoryOptions): Kind;
export function decode(scheme: SchemeInput): Uint8Array;
export function decode(given: SchemeInput, options?: MemoryOptions): Values {
  return decodeScheme(readyToDecode(given, memoryIn(options)));
}

/** Throws unless the scheme can be decoded, decodes to the text if one is given, and keeps `maxHeight` if that is. */
export function verify(given: SchemeInput, input?: Input, options: VerifyOptions = {}): void {
  const { memory, maxHeight } =
    typeof options === "number" ? ({} as VerifyOptions) : readOptions(VERIFY_OPTIONS, options);
  const named = input === undefined ? undefined : namedText(input);
  const scheme = givenScheme(given);
  const text = named && inUnit(named, scheme.unit ?? "byte");
  if (text === undefined) requireMemoryFor("decoding", scheme, memory);
  else if (text.symbols.length === scheme.length) requireMemoryFor("checking", scheme, memory);
  verifyScheme(scheme, text);
  if (maxHeight !== undefined) checkHeight(scheme, maxHeight, reserverOf(scheme, memory));
}

/** The most hops from a position to its explicit symbol. A copy that overlaps its source is left in one hop. */
export function height(scheme: SchemeInput, options?: MemoryOptions): number;
export function height(scheme: SchemeInput): number;
export function height(given: SchemeInput, options?: MemoryOptions): number {
  const scheme = givenScheme(given);
  return heightOf(scheme, reserverOf(scheme, memoryIn(options)));
}

function reserverOf(scheme: Scheme, memory: number | undefined): (bytes: number) => void {
  return (bytes) => requireMemory(`the height of a text of ${lengthIn(scheme)}`, bytes, memory);
}

/** Wide symbols are held as values, as they are numbered, and as ranks. */
const RANKED = 3;

/** The same copies in the other model. */
export function convertModel(given: SchemeInput, model: Model, options: MemoryOptions = {}): Scheme {
  const scheme = givenScheme(given);
  // A terminated phrase gives up to two classic ones. The text is decoded first, and the result is checked against it.
  const size = scheme.model === model ? 0 : (model === "classic" ? 2 : 1) * scheme.size;
  requireMemory(
    `converting a text of ${lengthIn(scheme)}`,
    (scheme.unit === undefined ? 1 : RANKED) * bytesFor("decoding", scheme) +
      builtBytes(size) +
      bytesFor("checking", { ...scheme, size: Math.max(size, scheme.size) }),
    memoryIn(options),
  );
  return convert(scheme, model);
}

/** The phrases as a scheme file lists them. */
export function listPhrases(given: SchemeInput): Phrase[] {
  return list(givenScheme(given));
}
