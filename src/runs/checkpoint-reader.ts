import * as z from "zod";
import { FORESTS } from "../anneal/forests/forest.js";
import { CURSORS, MOVE_KINDS, MOVES } from "../anneal/moves/moves.js";
import { EXCHANGES, MAX_CHAINS } from "../engine/plan/settings.js";
import type { Checkpoint } from "../engine/rounds/state.js";
import type { HashedText } from "../engine/text/hashed-text.js";
import { fromLittleEndian } from "../io/binary.js";
import { badFormat, parseJson } from "../io/json-rows.js";
import { checkFormat } from "../io/versioned-json.js";
import { buildImages } from "../kernel/images.js";
import type { KernelTables } from "../kernel/kernel-index.js";
import { kernelLength, SEARCH_MARGIN } from "../kernel/shape.js";
import { verifyOnKernel, verifyShape } from "../kernel/validate.js";
import { digestOf } from "../scheme/digest.js";
import { MODELS, type Scheme, schemeOf, tailOf } from "../scheme/scheme.js";
import { verify } from "../scheme/validate.js";
import { BimacroError } from "../support/errors.js";
import { MAX_TEXT_LENGTH } from "../support/text.js";
import { CHECKPOINT_FORMAT } from "./checkpoint-writer.js";
import { boundMethod, conform, count, digest, racesSchema, seconds } from "./schemas.js";

export const MAX_CHECKPOINT_BYTES = 4_000_000_000;
const MAX_HEADER_BYTES = 2 ** 22;
const HASH_BYTES = 32;
/** Each stored copy costs memory by the margin. A kernel grows `long` with its margin's cube, and keeps below this times `long`. */
const CUBED_MARGIN_PER_LONG = 512;

/** A list of counters, padded with zeros, so that a new kind of move needs no new format. */
function counters(length: number) {
  return z
    .array(count)
    .max(length)
    .transform((given) => Array.from({ length }, (_, at) => given[at] ?? 0));
}

function headerSchema(chains: number) {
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
  });
  const ladder = z.object({
    chains: byChain(count.lt(chains)).refine((order) => new Set(order).size === chains),
    gaps: byChain(z.number().min(0).max(1), -1),
    attempts: byChain(count, -1),
    swaps: byChain(count, -1),
    legs: byChain(count),
    roundTrips: count,
  });
  const state = z.object({
    plan,
    start: z.object({ name: z.enum(["literals", "lz77", "lex", "lzrr", "kernel", "scheme"]), size: count }),
    lz77: count,
    bound: z.object({ size: count, method: boundMethod }),
    wasStuck: z.boolean(),
    round: count,
    steps: byChain(count),
    sizes: byChain(count),
    stepsAtCrossover: count,
    stepsAtGrowth: count.default(0),
    crossovers: count,
    seconds,
    annealedSeconds: seconds,
    secondsToBest: seconds,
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
    sizes: byChain(count, 1),
    chains: byChain(z.object({ random, cursors: counters(CURSORS) })),
  });
}

/** Reads what `encodeCheckpoint` wrote, and checks its checksum, its state, and every scheme against the text. */
export function decodeCheckpoint(file: Uint8Array, text: HashedText): Checkpoint {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  const lineEnd = bytes.subarray(0, MAX_HEADER_BYTES).indexOf("\n");
  if (lineEnd < 0) throw badFormat("damaged (it has no header)");
  const fields = checkFormat(parseJson(bytes.toString("utf8", 0, lineEnd)), CHECKPOINT_FORMAT);
  const body = bytes.subarray(0, -HASH_BYTES);
  if (!digestOf([body]).equals(bytes.subarray(-HASH_BYTES))) throw badFormat("damaged (its checksum is wrong)");
  const chainCount = conform(z.array(z.unknown()).min(1).max(MAX_CHAINS), fields.chains).length;
  const { sha256, model, state, kernel: stored, sizes, chains } = conform(headerSchema(chainCount), fields);
  if (sha256 !== text.sha256) throw new BimacroError("WRONG_TEXT", "the checkpoint is for another text");

  let at = lineEnd + 1;
  if (sizes.reduce((end, size) => end + 8 * size + 4, at + 12 * (stored?.copies ?? 0)) !== body.length)
    throw badFormat("damaged (its length is wrong)");
  const column = (length: number): Int32Array => {
    at += 4 * length;
    return fromLittleEndian(body.subarray(at - 4 * length, at));
  };
  const kernel = stored && readKernel(stored, column, text.bytes);
  // A kernel's explicit symbols are read from the text when its schemes are lifted.
  const symbols = kernel === undefined ? text.bytes : new Uint8Array(kernelLength(kernel.shape));
  const [best, ...schemes] = sizes.map((size): Scheme => schemeOf(symbols, model, column(size + 1), column(size)));
  for (const scheme of [best, ...schemes]) {
    if (kernel === undefined) verify(scheme, text.bytes);
    else verifyOnKernel(scheme, text.bytes, kernel);
  }
  const last = Math.max(0, symbols.length + tailOf(model) - 1);
  if (state.bound.size > best.size || chains.some(({ cursors }) => Math.max(...cursors) > last))
    throw badFormat("damaged (its state does not fit its schemes)");
  return {
    state: { ...state, best, kernel },
    chains: chains.map(({ random, cursors }, chain) => ({
      scheme: schemes[chain],
      random: Int32Array.from(random),
      cursors: Int32Array.from(cursors),
    })),
  };
}

function readKernel(
  { margin, long, copies: count }: { margin: number; long: number; copies: number },
  column: (length: number) => Int32Array,
  text: Uint8Array,
): KernelTables {
  if (margin ** 3 > CUBED_MARGIN_PER_LONG * long) throw badFormat("damaged (its kernel's margin is too wide)");
  const copies = { starts: column(count), ends: column(count), offsets: column(count) };
  const shape = { textLength: text.length, margin, long, copies };
  verifyShape(shape, text);
  return { shape, images: buildImages(text, shape) };
}
