import { IntList } from "../support/int-list.js";
import { LongMatches } from "../support/long-matches.js";
import type { Symbols } from "../support/symbols.js";

/** Stretches [start, end) with one period, in order, each as long as it can be. */
interface RunList {
  starts: Int32Array;
  ends: Int32Array;
}

/** With fewer turns than this, a period does not multiply the occurrences of a substring by much. */
export function shortestRun(period: number): number {
  return Math.max(64, 8 * period);
}

/** The runs of a text: stretches that repeat their period many times. */
export class Runs {
  private readonly length: number;
  private readonly matches: LongMatches;
  private readonly byPeriod = new Map<number, RunList>();

  constructor(text: Symbols) {
    this.length = text.length;
    this.matches = new LongMatches(text);
  }

  /** The shortest period, up to `longest`, with which a run goes on from `start`. */
  periodAt(start: number, longest: number): number | undefined {
    for (let period = 1; period <= longest && start + shortestRun(period) <= this.length; period++) {
      const rest = shortestRun(period) - period;
      if (this.matches.forwards(start, start + period, rest) === rest) return period;
    }
    return undefined;
  }

  /** Every run holds a position that is looked at here, so most of the text is passed over. */
  withPeriod(period: number): RunList {
    const known = this.byPeriod.get(period);
    if (known !== undefined) return known;
    const { matches, length } = this;
    const shortest = shortestRun(period);
    const [starts, ends] = [new IntList(), new IntList()];
    for (let at = 0; at + period < length; at += shortest - period) {
      const ahead = matches.forwards(at, at + period, length);
      if (ahead === 0) continue;
      const start = at - matches.backwards(at, at + period, length);
      at += ahead;
      if (at + period - start < shortest) continue;
      starts.push(start);
      ends.push(at + period);
    }
    const runs = { starts: starts.toArray(), ends: ends.toArray() };
    this.byPeriod.set(period, runs);
    return runs;
  }
}
