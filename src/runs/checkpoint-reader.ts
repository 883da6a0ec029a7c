import * as z from "zod";
import { FORESTS } from "../anneal/forests/forest.js";
import { CURSORS, MOVE_KINDS, MOVES } from "../anneal/moves/moves.js";
import { FULL_YIELD, YIELDS } from "../anneal/moves/shares.js";
import { coarsen } from "../coarse/coarse-text.js";
import { Kernel } from "../engine/levels/kernel.js";
import { TOKEN_STAGES } from "../engine/levels/stay.js";
import { Tokens } from "../engine/levels/tokens.js";
import { EXCHANGES, MAX_CHAINS } from "../engine/plan/settings.js";
import type { Checkpoint } from "../engine/rounds/state.js";
import { START_NAMES } from "../engine/start/start.js";
import type { IndexedText } from "../engine/text/indexed-text.js";
import { fromLittleEndian } from "../io/binary.js";
import { badFormat, parseJson } from "../io/json-rows.js";
import { checkFormat } from "../io/versioned-json.js";
import { buildImages } from "../kernel/images.js";
import type { KernelTables } from "../kernel/kernel-index.js";
import { hasModestMargin, kernelLength, SEARCH_MARGIN } from "../kernel/shape.js";
import { verifyOnKernel, verifyShape } from "../kernel/validate.js";
import { digestOf } from "../scheme/digest.js";
import { MODELS, type Model, type Scheme, schemeOf, tailOf } from "../scheme/scheme.js";
import { verifyOn } from "../scheme/validate.js";
import { BimacroError } from "../support/errors.js";
import type { Symbols } from "../support/symbols.js";
import { MAX_TEXT_LENGTH } from "../support/text.js";
import { CHECKPOINT_FORMAT } from "./checkpoint-writer.js";
import { boundMethod, conform, count, digest, racesSchema, seconds } from "./schemas.js";

export const MAX_CHECKPOINT_BYTES = 4_000_000_000;
const MAX_HEADER_BYTES = 2 ** 22;
const HASH_BYTES = 32;
/** More would leave a single token of the longest text. */
const COARSEST = 31;
/** What tokens are cut by, unless the checkpoint says that they are `ranked`. */
const BYTES_AS_THEY_ARE = Int32Array.from({ length: 256 }, (_, byte) => byte);

/** A list of counters, padded with zeros, so that a new kind of move needs no new format. */
function counters(length: number, most: number = Number.MAX_SAFE_INTEGER) {
  return z
    .array(count.max(most))
    .max(length)
    .transform((given) => Array.from({ length }, (_, at) => given[at] ?? 0));
}

function headerSchema(chains: number, isCoarse: boolean) {
  const temperature = z.number().min(1e-4).max(1000);
  const byChain = <Item extends z.ZodType>(item: Item, more = 0) => z.array(item).length(chains + more);
  const byKind = counters(MOVE_KINDS.length);
  const random = z.array(z.int32()).length(4);
  const plan = z.object({
    moves: z.enum(MOVES),
    forest: z.enum(FORESTS),
    fewPhrases: z.boolean(),
    seed: count,
    chains: z.literal(chains),
    exchange: z.enum(EXCHANGES),
    hot: temperature,
    cold: temperature,
    maxHeight: count.optional(),
    tokenHeight: count.optional(),
  });
  const ladder = z.object({
    chains: byChain(count.lt(chains)).refine((order) => new Set(order).size === chains),
    gaps: byChain(z.number().min(0).max(1), -1),
    attempts: byChain(count, -1),
    swaps: byChain(count, -1),
    legs: byChain(count),
    roundTrips: count,
  });
  const mark = z.object({ steps: count, seconds, size: count });
  const state = z.object({
    plan,
    start: z.object({ name: z.enum(START_NAMES), size: count }),
    lz77: count,
    bound: z.object({ size: count, method: boundMethod }),
    wasStuck: z.boolean(),
    round: count,
    steps: byChain(count),
    sizes: byChain(count),
    stepsAtCrossover: count,
    level: z.object({ began: mark, tokens: z.enum(TOKEN_STAGES), copiesToBeat: count }).optional(),
    // Version 2 has this in place of `level`.
    stepsAtGrowth: count.default(0),
    crossovers: count,
    seconds,
    annealedSeconds: seconds,
    secondsToBest: seconds,
    time: seconds.optional(),
    ladder,
    temperatures: byChain(temperature),
    random,
    tally: z.object({ proposed: byKind, accepted: byKind }),
    races: racesSchema,
  });
  return z.object({
    sha256: digest,
    model: z.enum(MODELS),
    state,
    kernel: z.object({ margin: count.min(SEARCH_MARGIN).max(MAX_TEXT_LENGTH), long: count, copies: count }).optional(),
    coarse: z.object({ rounds: count.min(1).max(COARSEST), ranked: z.boolean().optional() }).optional(),
    sizes: byChain(count, isCoarse ? 2 : 1),
    chains: byChain(
      z.object({ random, cursors: counters(CURSORS), yields: counters(YIELDS, FULL_YIELD).prefault([]) }),
    ),
  });
}

/** Reads what `encodeCheckpoint` wrote, and checks its checksum, its state, and every scheme against the text. */
export function decodeCheckpoint(file: Uint8Array, text: IndexedText): Checkpoint {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  const lineEnd = bytes.subarray(0, MAX_HEADER_BYTES).indexOf("\n");
  if (lineEnd < 0) throw badFormat("damaged (it has no header)");
  const fields = checkFormat(parseJson(bytes.toString("utf8", 0, lineEnd)), CHECKPOINT_FORMAT);
  const body = bytes.subarray(0, -HASH_BYTES);
  if (!digestOf([body]).equals(bytes.subarray(-HASH_BYTES))) throw badFormat("damaged (its checksum is wrong)");
  const chainCount = conform(z.array(z.unknown()).min(1).max(MAX_CHAINS), fields.chains).length;
  const header = conform(headerSchema(chainCount, fields.coarse !== undefined), fields);
  const { sha256, model, kernel: stored, sizes, chains } = header;
  if (sha256 !== text.sha256) throw new BimacroError("WRONG_TEXT", "the checkpoint is for another text");

  let at = lineEnd + 1;
  if (sizes.reduce((end, size) => end + 8 * size + 4, at + 12 * (stored?.copies ?? 0)) !== body.length)
    throw badFormat("damaged (its length is wrong)");
  const column = (length: number): Int32Array => {
    at += 4 * length;
    return fromLittleEndian(body.subarray(at - 4 * length, at));
  };
  const kernel = stored && readKernel(stored, column, text.symbols);
  // A kernel's explicit symbols are read from the text when its schemes are lifted.
  const symbols = kernel === undefined ? text.symbols : new Uint8Array(kernelLength(kernel.shape));
  const { rounds: coarseness = 0, ranked = false } = header.coarse ?? {};
  const coarse = header.coarse && coarsen(text.symbols, coarseness, ranked ? undefined : BYTES_AS_THEY_ARE);
  const onLevel = coarse?.symbols ?? symbols;
  const modelOnLevel = coarse ? "classic" : model;
  const read = (size: number, on: Symbols, kind: Model): Scheme => schemeOf(on, kind, column(size + 1), column(size));
  const best = read(sizes[0], symbols, model);
  const schemes = sizes.slice(1).map((size) => read(size, onLevel, modelOnLevel));
  for (const scheme of [best, ...schemes]) {
    if (coarse !== undefined && scheme !== best) verifyOn(scheme, coarse.symbols);
    else if (kernel === undefined) verifyOn(scheme, text.symbols);
    else verifyOnKernel(scheme, text.symbols, kernel);
  }
  const { stepsAtGrowth, ...state } = header.state;
  const began = { steps: stepsAtGrowth, seconds: 0, size: best.size };
  const stay = state.level ?? { began, tokens: "unpaid", copiesToBeat: 0 };
  const last = Math.max(0, onLevel.length + tailOf(modelOnLevel) - 1);
  if (state.bound.size > best.size || chains.some(({ cursors }) => Math.max(...cursors) > last))
    throw badFormat("damaged (its state does not fit its schemes)");
  const level = kernel ? new Kernel(text.symbols, kernel.shape, kernel.images) : text.whole;
  const trial = coarse && { level: new Tokens(text, coarseness, coarse, ranked), best: schemes.shift() as Scheme };
  return {
    state: { ...state, stay, level, best, trial },
    chains: chains.map(({ random, cursors, yields }, chain) => ({
      scheme: schemes[chain],
      random: Int32Array.from(random),
      cursors: Int32Array.from(cursors),
      yields: Int32Array.from(yields),
    })),
  };
}

function readKernel(
  { margin, long, copies: count }: { margin: number; long: number; copies: number },
  column: (length: number) => Int32Array,
  text: Symbols,
): KernelTables {
  const copies = { starts: column(count), ends: column(count), offsets: column(count) };
  const shape = { textLength: text.length, margin, long, copies };
  if (!hasModestMargin(shape)) throw badFormat("damaged (its kernel's margin is too wide)");
  verifyShape(shape, text);
  return { shape, images: buildImages(text, shape) };
}
