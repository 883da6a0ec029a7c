import { DEFAULT_SECONDS } from "../engine/plan/settings.js";
import { IndexedText } from "../engine/text/indexed-text.js";
import { unlessAborted, withCancellation } from "../engine/threads/cancellation.js";
import { now } from "../engine/threads/clock.js";
import { Crew } from "../engine/threads/crew.js";
import { type Thread, withPool } from "../engine/threads/pool.js";
import { type Input, namedText } from "../io/input.js";
import { SHAPE_OPTIONS } from "../io/shape.js";
import { type AllMeasures, MEASURES, type MeasureName, type Measures, takeMeasures } from "../measure/measures.js";
import { lexSize } from "../parse/lex.js";
import { buildIndex } from "../suffix/build.js";
import { TextIndex } from "../suffix/text-index.js";
import { requireMemory } from "../support/memory.js";
import { type OptionTable, readOptions } from "../support/options.js";
import { sharedCopy } from "../support/shared-memory.js";
import type { Text } from "../support/text.js";
import { MEASURE_NAMES, ON_REQUEST, ONLY_OPTION } from "./analysis-options.js";
import type { SolveResult } from "./solve.js";
import { solve } from "./solve.js";
import type { TimedOptions } from "./timed-options.js";
import { TIMED_OPTIONS } from "./timed-options.js";
import { indexBytes, parseBytes, requireMore, THREAD_BYTES, threadsForIndex } from "./work-memory.js";

export interface MeasureOptions extends TimedOptions {
  /** The work of the others is skipped. `length` is always given, and `b` and `lockstep` only if they are named here. */
  only?: (MeasureName | "b")[];
  reverse?: boolean;
  /** Seconds within which `b` is looked for; 10 by default. */
  time?: number;
}

export interface MeasureResult extends Partial<AllMeasures> {
  /** Null unless it is proven. */
  b?: number | null;
  bAtLeast?: number;
  bAtMost?: number;
}

const MEASURE_OPTIONS: OptionTable<MeasureOptions> = {
  ...TIMED_OPTIONS,
  only: ONLY_OPTION,
  reverse: SHAPE_OPTIONS.reverse,
};
/** Measures of repetitiveness. */
export function measure(input: Input, options?: MeasureOptions & { only?: undefined }): Promise<Measures>;
export function measure(input: Input, options: MeasureOptions): Promise<MeasureResult>;
export async function measure(input: Input, options: MeasureOptions = {}): Promise<MeasureResult> {
  const { only, reverse, time = DEFAULT_SECONDS, elapsed = 0, ...limits } = readOptions(MEASURE_OPTIONS, options);
  const began = now() - elapsed;
  const given = namedText(input);
  const text = reverse ? { ...given, symbols: sharedCopy(given.symbols).reverse() } : given;
  const measures = await measureByIndex(text, namesOf(only), limits);
  return only?.includes("b")
    ? withB(measures, await solve(text, { ...limits, time, elapsed: now() - began }))
    : measures;
}

/** The measures that an index gives, in the order of the table. */
export function namesOf(only: MeasureOptions["only"]): MeasureName[] {
  return MEASURE_NAMES.filter((name) => name === "length" || (only?.includes(name) ?? !ON_REQUEST.includes(name)));
}

/** b is at least delta and at most every parse, and has its place between them. */
export function withB(measures: Partial<AllMeasures>, { lowerBound, size }: SolveResult): MeasureResult {
  const { length, sigma, delta, deltaFraction, ...parses } = measures;
  const bAtMost = Math.min(
    size,
    ...[parses.z, parses.v, parses.lcpcomp, parses.lzrr, parses.lockstep].filter((each) => each !== undefined),
  );
  const all = {
    length,
    sigma,
    delta,
    deltaFraction,
    b: lowerBound >= bAtMost ? bAtMost : null,
    bAtLeast: lowerBound,
    bAtMost,
    ...parses,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

/** For the parses among the measures, of which the `most` largest may be held at once. */
function parsesBytes(names: MeasureName[], length: number, size: number, most: number): number {
  return names
    .flatMap((name) => MEASURES[name].parse ?? [])
    .map((method) => parseBytes(method, length, size))
    .sort((a, b) => b - a)
    .slice(0, most)
    .reduce((sum, bytes) => sum + bytes, 0);
}

async function measureByIndex(
  content: Text,
  names: MeasureName[],
  { threads: wanted, signal, memory }: TimedOptions,
): Promise<Partial<AllMeasures>> {
  const needs = new Set(names.map((name) => MEASURES[name].needs));
  const { symbols } = content;
  const count = threadsForIndex(symbols.length, wanted);
  const part = count === 0 || needs.has("index") ? "index" : needs.has("suffix array") ? "suffix array" : "text";
  const taken = indexBytes(content, part) + THREAD_BYTES * count;
  // Each thread frees one parse before the next. Without threads they pile up.
  const parsing = (size: number): number => parsesBytes(names, symbols.length, size, count || names.length);
  const requirePhrases = (index: TextIndex): void =>
    requireMore("measuring this text", parsing(lexSize(index)), taken, memory);
  requireMemory("measuring this text", taken + parsing(0), memory);
  if (count === 0) {
    const index = buildIndex(symbols);
    requirePhrases(index);
    return takeMeasures(index, names);
  }
  const text = new IndexedText(content);
  const work = async (threads: Thread[]): Promise<Partial<AllMeasures>> => {
    if (part === "index") {
      requirePhrases(new TextIndex(await text.whole.build(new Crew(threads))));
    } else if (part === "suffix array") await text.whole.sort(new Crew(threads));
    const found: Partial<AllMeasures>[] = [];
    const queue = names.entries();
    const serve = async (thread: Thread): Promise<void> => {
      for (const [at, name] of queue) {
        found[at] = await thread.call((host) => host.measure(text.whole.buffers, name));
        if (MEASURES[name].parse) await thread.call((host) => host.collectGarbage());
      }
    };
    await Promise.all(threads.map(serve));
    return Object.assign({}, ...found);
  };
  return withPool(count, (threads) =>
    withCancellation(Number.POSITIVE_INFINITY, signal, (cancellation) => unlessAborted(work(threads), cancellation)),
  );
}
