import { now } from "../engine/threads/clock.js";
import { type Input, namedText } from "../io/input.js";
import { SHAPE_OPTIONS } from "../io/shape.js";
import type { Measures } from "../measure/measures.js";
import { type OptionTable, readOptions } from "../support/options.js";
import { reversedCopy } from "../support/shared-memory.js";
import { type Column, namesOf, ONLY_OPTION } from "./analysis-options.js";
import { measureByIndex } from "./measures/by-index.js";
import { type MeasureResult, searchIntervals, withIntervals } from "./measures/intervals.js";
import { TIMED_OPTIONS, type TimedOptions } from "./timed-options.js";

export type { MeasureResult };

export interface MeasureOptions extends TimedOptions {
  /** The work of the others is skipped. `length` is always given, and "all" stands for each measure but `gamma`, `b` and `g`. */
  only?: (Column | "all")[];
  reverse?: boolean;
  /** Seconds within which `gamma`, `b` and `g` are looked for; by default 10 for each. */
  time?: number;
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
  const { only, reverse, elapsed = 0, ...limits } = readOptions(MEASURE_OPTIONS, options);
  const began = now() - elapsed;
  const given = namedText(input);
  const text = reverse ? { ...given, symbols: reversedCopy(given.symbols) } : given;
  const [names, searched] = namesOf(only);
  const measures = await measureByIndex(text, names, limits);
  return withIntervals(measures, await searchIntervals(text, searched, { ...limits, elapsed: now() - began }));
}
