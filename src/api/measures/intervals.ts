/** The measures that take a search. Each is an interval, whose ends meet once it is proven. */

import { DEFAULT_SECONDS } from "../../engine/plan/settings.js";
import { unlessInterrupted } from "../../engine/threads/cancellation.js";
import { now } from "../../engine/threads/clock.js";
import type { UnitText } from "../../io/input.js";
import type { AllMeasures } from "../../measure/measures.js";
import { COLUMNS, type SearchedName } from "../analysis-options.js";
import { attractor } from "../attractor.js";
import { grammar } from "../grammar.js";
import { solve } from "../solve.js";
import type { TimedOptions } from "../timed-options.js";

export interface MeasureResult extends Partial<AllMeasures> {
  /** The size of a smallest attractor. Null unless it is proven, as are `b` and `g`. */
  gamma?: number | null;
  gammaAtLeast?: number;
  gammaAtMost?: number;
  b?: number | null;
  bAtLeast?: number;
  bAtMost?: number;
  /** The rules of a smallest straight-line program. */
  g?: number | null;
  gAtLeast?: number;
  gAtMost?: number;
}

interface Interval {
  lowerBound: number;
  size: number;
}

export type Intervals = Partial<Record<SearchedName, Interval>>;
export type Searches = Record<SearchedName, (text: UnitText, limits: TimedOptions) => Promise<Interval>>;

export const SEARCHES: Searches = {
  gamma: attractor,
  g: async (text, limits) => {
    const found = await grammar(text, "smallest", limits);
    return { lowerBound: found.lowerBound, size: found.grammar.size };
  },
  b: solve,
};

export function isOpen({ lowerBound, size }: Interval): boolean {
  return lowerBound < size;
}

/** Narrows the `known` intervals that are open. Each search gets an equal share of what is left of `time`, or else the default. */
export async function searchIntervals(
  text: UnitText,
  names: SearchedName[],
  { time, elapsed = 0, ...limits }: TimedOptions,
  searches: Searches = SEARCHES,
  known: Intervals = {},
): Promise<Intervals> {
  const began = now() - elapsed;
  const { length } = text.symbols;
  const intervals = { ...known };
  const open = names.filter((name) => known[name] === undefined || isOpen(known[name]));
  for (const [at, name] of open.entries()) {
    const share = time === undefined ? DEFAULT_SECONDS : Math.max(0.001, (began + time - now()) / (open.length - at));
    const before = known[name] ?? { lowerBound: Math.min(1, length), size: name === "g" ? 2 * length : length };
    const found = (await unlessInterrupted(searches[name](text, { ...limits, time: share }))) ?? before;
    intervals[name] = {
      lowerBound: Math.max(before.lowerBound, found.lowerBound),
      size: Math.min(before.size, found.size),
    };
  }
  return intervals;
}

/** All measures in the order of the table. As γ ≤ b ≤ the size of any parse, each interval may narrow the other. */
export function withIntervals(measures: Partial<AllMeasures>, { gamma, b, g }: Intervals): MeasureResult {
  const { z, v, lcpcomp, lzrr, lockstep } = measures;
  const smallest = Math.min(...[b?.size, z, v, lcpcomp, lzrr, lockstep].filter((size) => size !== undefined));
  const fields = (name: SearchedName, least: number, most: number): MeasureResult => ({
    [name]: least >= most ? most : null,
    [`${name}AtLeast`]: least,
    [`${name}AtMost`]: most,
  });
  const all: Record<string, unknown> = {
    ...measures,
    ...(gamma && fields("gamma", gamma.lowerBound, Math.min(gamma.size, smallest))),
    ...(b && fields("b", Math.max(b.lowerBound, gamma?.lowerBound ?? 0), smallest)),
    ...(g && fields("g", g.lowerBound, g.size)),
  };
  const keys = COLUMNS.flatMap((name) => [name, `${name}Fraction`, `${name}AtLeast`, `${name}AtMost`]);
  return Object.fromEntries(keys.filter((key) => key in all).map((key) => [key, all[key]]));
}
