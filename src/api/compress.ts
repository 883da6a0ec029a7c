import { type Form, pack, schemeIn } from "../codec/container.js";
import { MOST_HEIGHT } from "../codec/fasta/bases-form.js";
import { encodeFasta } from "../codec/fasta/fasta-form.js";
import { checkingBytes, codedBytes, packingBytes } from "../codec/memory.js";
import { BIT_PARSE_OPTION, type BitParse, CODE_OPTION, type Code, WINDOW_OPTION } from "../codec/options.js";
import {
  type Coding,
  isBidirectional,
  type Packing,
  packParse,
  packReadable,
  packScheme,
  smaller,
  staticForm,
} from "../codec/packing.js";
import { rightmostParse } from "../codec/parsers/rightmost.js";
import { bitCostsOf } from "../codec/static-form.js";
import { unpack } from "../codec/unpack.js";
import { INDEX_BYTES } from "../engine/plan/costs.js";
import { Planner } from "../engine/plan/planner.js";
import { SETTINGS, type Settings } from "../engine/plan/settings.js";
import { runSearch } from "../engine/run-search.js";
import { IndexedText } from "../engine/text/indexed-text.js";
import { now } from "../engine/threads/clock.js";
import { Crew } from "../engine/threads/crew.js";
import { threadsOrCores, withPool } from "../engine/threads/pool.js";
import { splitFasta } from "../io/fasta/split.js";
import { gunzippedWhole } from "../io/gzip.js";
import { type Input, namedText } from "../io/input.js";
import { SHAPE_OPTIONS } from "../io/shape.js";
import { lexSize } from "../parse/lex.js";
import { launchSearch } from "../runs/launch-search.js";
import { toClassic } from "../scheme/convert.js";
import type { SchemeInput } from "../scheme/given.js";
import { checkHeight } from "../scheme/heights.js";
import { builtBytes, requireMemoryFor } from "../scheme/memory.js";
import type { Scheme } from "../scheme/scheme.js";
import { verify } from "../scheme/validate.js";
import { buildIndex } from "../suffix/build.js";
import { TextIndex } from "../suffix/text-index.js";
import { availableMemory, requireMemory } from "../support/memory.js";
import { badOption, type OptionTable, readOptions } from "../support/options.js";
import { type Bytes, checkLength, MAX_INDEXED_LENGTH, requireBytes, textOf, viewOf } from "../support/text.js";
import { quote } from "../support/wording.js";
import { allowanceOf } from "./allowance.js";
import { SCHEME_OPTION, type WithScheme } from "./scheme-options.js";
import { TIMED_OPTIONS, type TimedOptions } from "./timed-options.js";
import { indexBytes, requireMore, THREAD_BYTES } from "./work-memory.js";

/** `time`, `steps`, `seed` and `signal` are for the parse "anneal", and for the search under `maxHeight`. */
export interface CompressOptions extends TimedOptions, Pick<Settings, "steps" | "seed"> {
  parse?: BitParse;
  code?: Code;
  window?: number;
  /** Makes a file whose ranges can be read without the rest: in at most this many hops for a byte. */
  maxHeight?: number;
  /** Pack this scheme, in place of a parse. */
  scheme?: SchemeInput;
  /** The text is a FASTA file, gzipped or not, whose records can then be read by name. `maxHeight` is 16 by default, and a `scheme` is one of the bases. */
  fasta?: boolean;
}

export interface CompressResult {
  /** The compressed file. */
  data: Uint8Array;
  length: number;
  bytes: number;
  /** Of the phrases alone, and their number; also where the text was stored because they took more room. */
  bits: number;
  size: number;
  /** Null without `maxHeight`. */
  height: number | null;
  parse: BitParse | "scheme" | "search";
  code: Code;
  stored: boolean;
  /** Whether some copies come from further on. */
  bidirectional: boolean;
  /** With `fasta`: its records and bases, and the bytes of its layout. `size` and `height` are those of the scheme that was packed. */
  fasta?: { records: number; bases: number; layoutBytes: number };
}

const COMPRESS_OPTIONS: OptionTable<WithScheme<CompressOptions>> = {
  ...TIMED_OPTIONS,
  steps: SETTINGS.steps,
  seed: SETTINGS.seed,
  maxHeight: SETTINGS.maxHeight,
  parse: BIT_PARSE_OPTION,
  code: CODE_OPTION,
  window: WINDOW_OPTION,
  scheme: SCHEME_OPTION,
  fasta: SHAPE_OPTIONS.fasta,
};

const FASTA_HEIGHT = 16;
const COMPRESSING = "compressing this text";
/** Temperatures in bits. */
const ANNEALING: Settings = {
  model: "classic",
  hot: 0.7,
  cold: 0.2,
  exchange: "crossover",
  bound: false,
  kernel: "off",
};
/** The adaptive form has no fixed prices, so it is annealed under those of this code. */
const STAND_IN_CODE = "delta,gamma";
/** What a distance beyond the window costs, so that no such copy is ever accepted. */
const PROHIBITIVE_BITS = 1e9;

/** Compresses a text. The result is read back and checked against the text before it is returned. */
export async function compress(input: Input, given: CompressOptions = {}): Promise<CompressResult> {
  const options = readOptions(COMPRESS_OPTIONS, given);
  const began = now() - (options.elapsed ?? 0);
  const named = namedText(input);
  const text = requireBytes(named, "compress");
  checkLength(text.length, MAX_INDEXED_LENGTH);
  if (options.fasta)
    return compressFasta(await gunzippedWhole(text, named.name, MAX_INDEXED_LENGTH), named.name, options, began);
  const { scheme, parse = "optimal", code = parse === "fixed" ? "fixed" : "adaptive", window = text.length } = options;
  if (scheme !== undefined && (options.parse ?? options.window) !== undefined)
    throw badOption("a scheme is packed as it is, without a parse or a window");
  const coding = { code, window: Math.max(1, Math.min(window, text.length - 1)) };
  const { maxHeight, memory } = options;
  let packing: Packing;
  let height: number | null = null;
  if (maxHeight !== undefined) {
    if ((options.parse ?? options.window) !== undefined)
      throw badOption("a limit on the height is kept by the search, which takes no parse and no window");
    const within = await schemeWithin(text, maxHeight, options, began);
    height = within.height;
    requireMemory(COMPRESSING, codedBytes(text, within.scheme.size, code), memory);
    packing = packReadable(within.scheme, text, coding);
  } else if (scheme !== undefined) {
    const classic = checkedClassic(scheme, text, memory);
    requireMemory(COMPRESSING, codedBytes(text, classic.size, code), memory);
    packing = packScheme(classic, text, coding);
  } else {
    const threads = parse === "anneal" ? threadsOrCores(options.threads) : 0;
    const taken = indexBytes(textOf(text)) + THREAD_BYTES * threads;
    const parsing = (size: number): number => packingBytes(text, size, parse === "anneal" ? "optimal" : parse, code);
    const admitted = (index: TextIndex<Uint8Array>): TextIndex<Uint8Array> => {
      requireMore(COMPRESSING, parsing(lexSize(index)), taken, memory);
      return index;
    };
    requireMemory(COMPRESSING, taken + parsing(0), memory);
    packing =
      parse === "anneal"
        ? await annealed(text, coding, options, began, admitted)
        : packParse(admitted(buildIndex(text)), parse, coding);
  }
  const { form, payload, bits, size } = packing;
  requireMemory(COMPRESSING, checkingBytes(packing, text), memory);
  const coded = pack(text, form, payload);
  const stored = coded.length > text.length + STORED_OVERHEAD;
  const data = stored ? pack(text, { kind: "stored" }, text) : coded;
  checkPacked(data, text, maxHeight !== undefined);
  const bidirectional = !stored && isSigned(form);
  return {
    data,
    length: text.length,
    bytes: data.length,
    bits,
    size,
    height: stored && height !== null ? 0 : height,
    parse: scheme ? "scheme" : maxHeight === undefined ? parse : "search",
    code,
    stored,
    bidirectional,
  };
}

async function compressFasta(
  file: Uint8Array,
  name: string,
  options: WithScheme<CompressOptions>,
  began: number,
): Promise<CompressResult> {
  const { maxHeight = FASTA_HEIGHT, memory } = options;
  if ((options.parse ?? options.code ?? options.window) !== undefined)
    throw badOption("a FASTA file is packed by a search, in a code of its own, and takes no parse, code or window");
  const { bases, layout } = splitFasta(file, name, memory);
  const { scheme, height } = await schemeWithin(bases, Math.min(maxHeight, MOST_HEIGHT), options, began);
  // The file that is read back, and its explicit bases in a list that doubles.
  requireMemory(
    COMPRESSING,
    file.length + 2 * Math.min(bases.length, 16 * scheme.size) + builtBytes(scheme.size),
    memory,
  );
  const [packedLayout, packedBases] = encodeFasta(scheme, bases, layout);
  const signed = isBidirectional(scheme);
  const data = pack(file, { kind: "fasta", signed }, Buffer.concat([packedLayout, packedBases]));
  checkPacked(data, file, false);
  return {
    data,
    length: file.length,
    bytes: data.length,
    bits: 8 * packedBases.length,
    size: scheme.size,
    height,
    parse: options.scheme ? "scheme" : "search",
    code: "adaptive",
    stored: false,
    bidirectional: signed,
    fasta: { records: layout.headers.length, bases: bases.length, layoutBytes: packedLayout.length },
  };
}

const STORED_OVERHEAD = pack(new Uint8Array(0), { kind: "stored" }, new Uint8Array(0)).length;

/** The phrases of a readable file are checked against the text, which takes no second text. Any other is decoded. */
function checkPacked(data: Buffer, text: Uint8Array, isReadable: boolean): void {
  const scheme = isReadable ? schemeIn(data) : undefined;
  if (scheme !== undefined) verify(scheme, text);
  else if (Buffer.compare(unpack(data, { maxLength: text.length }), text) !== 0)
    throw new Error("the compressed file does not decode to the text");
}

/** The given scheme, if it keeps the limit; without one, what a search finds. */
async function schemeWithin(
  text: Uint8Array,
  maxHeight: number,
  { scheme, time, steps, seed, threads, memory, signal }: WithScheme<CompressOptions>,
  began: number,
): Promise<{ scheme: Scheme; height: number | null }> {
  if (scheme === undefined)
    return launchSearch(
      new IndexedText(text),
      { maxHeight, time, steps, seed, threads, bound: false },
      { began, memory, signal },
    );
  const classic = checkedClassic(scheme, text, memory);
  return {
    scheme: classic,
    height: checkHeight(classic, maxHeight, (bytes) => requireMemory(COMPRESSING, bytes, memory)),
  };
}

function checkedClassic(scheme: Scheme, text: Uint8Array, memory: number | undefined): Scheme {
  if (scheme.length === text.length) requireMemoryFor("checking", scheme, memory);
  verify(scheme, text);
  if (scheme.model === "classic") return scheme;
  requireMemory(COMPRESSING, builtBytes(2 * scheme.size), memory);
  return toClassic(scheme, text);
}

function isSigned(form: Form): boolean {
  return form.kind !== "stored" && form.signed;
}

/** The search of `search`, with bits for its cost. The parse that it starts from stands unless it is beaten. */
function annealed(
  bytes: Uint8Array,
  coding: Coding,
  options: CompressOptions,
  began: number,
  admitted: (index: TextIndex<Uint8Array>) => TextIndex<Uint8Array>,
): Promise<Packing> {
  const { time, steps, seed, signal } = options;
  const text = new IndexedText(bytes);
  return withPool(threadsOrCores(options.threads), async (threads) => {
    const index = new TextIndex<Uint8Array>(await text.whole.build(new Crew(threads)));
    const optimal = packParse(admitted(index), "optimal", coding);
    const start = optimal.scheme ?? rightmostParse(index, coding.window);
    const bitCosts = bitCostsOf(
      staticForm(coding.code === "adaptive" ? STAND_IN_CODE : coding.code, coding.window, true),
      bytes.length,
    );
    bitCosts.distances.push({ most: Number.POSITIVE_INFINITY, bits: PROHIBITIVE_BITS });
    const settings = {
      ...ANNEALING,
      time,
      steps,
      seed,
      start,
      chains: steps === undefined ? threads.length : undefined,
    };
    const memory = options.memory ?? availableMemory() + INDEX_BYTES * bytes.length;
    const planner = new Planner({ settings, textLength: text.length, threads: threads.length, memory, bitCosts });
    const { scheme } = await runSearch({ text, threads, planner, began, signal });
    return smaller(optimal, packScheme(scheme, bytes, coding));
  });
}

/** The text of a compressed file. Without `maxLength`, the file may claim any text that fits the free memory. */
export function decompress(data: Bytes, options: { maxLength?: number } = {}): Uint8Array {
  const bytes = viewOf(data);
  if (bytes !== undefined) return unpack(bytes, allowanceOf(options));
  const wayOut = typeof data === "string" ? "; read a file first, with readFileSync" : "";
  throw badOption(`the compressed data must be a Uint8Array or an ArrayBuffer, not ${quote(data)}${wayOut}`);
}
