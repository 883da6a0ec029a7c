import type { Model } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { NEVER_STOP, type ShouldStop, Stopped, unlessStopped } from "../../support/stop.js";
import type { Phrase } from "./allowed-phrases.js";
import type { WeightedCut } from "./cuts.js";
import { type Corners, cornersOf } from "./cuts.js";
import { EXHAUSTION_LIMITS, Exhaustion } from "./exhaustion.js";
import { violatedSets } from "./separation.js";
import { isWithinLimits } from "./tree-limits.js";

/** It begins with this many of the linear program's heaviest cuts. The others come from the parses that it finds. */
const FIRST_CUTS = 12;
/** Only this many of the smallest sets are compared: inside runs, the corners of one take long to find. */
const MOST_CANDIDATES = 24;

/** Finds the cuts with which exhaustion raises the bound: each parse that meets all cuts so far gives one that it misses. */
export class ExhaustiveSolver {
  readonly exhaustion: Exhaustion;
  /** Whether it can go no further. */
  isOver = false;
  private readonly index: TextIndex;
  private readonly model: Model;
  private readonly waiting: number[][];
  private readonly parses: Phrase[][] = [];

  /** Only a bound that rests on few cuts has room for more. */
  static suits(index: TextIndex, size: number, weights: WeightedCut[]): boolean {
    const { length, phrases, cuts } = EXHAUSTION_LIMITS;
    return index.length <= length && size <= phrases && weights.length <= cuts / 2;
  }

  constructor(index: TextIndex, model: Model, weights: WeightedCut[]) {
    this.index = index;
    this.model = model;
    this.exhaustion = new Exhaustion(index, model);
    const heaviest = weights.toSorted((a, b) => b.weight - a.weight).slice(0, FIRST_CUTS);
    this.waiting = heaviest.map(({ set }) => set);
  }

  /**
   * Works until the bound is `goal`, or it has taken `steps` in all. If it ends at a parse that misses no cut, it returns
   * that: a smallest scheme, if sources can be found for it.
   */
  advance(goal: number, steps: number, shouldStop: ShouldStop): Phrase[] | undefined {
    const { exhaustion } = this;
    const onSteps = (): void => {
      // A check takes about as many, so this keeps every proof well within its limit.
      this.isOver = exhaustion.steps > EXHAUSTION_LIMITS.steps / 2;
      if (this.isOver || exhaustion.steps > steps || shouldStop()) throw new Stopped();
    };
    while (!this.isOver && exhaustion.steps <= steps && !shouldStop()) {
      const parse = unlessStopped(() => exhaustion.nextParse(goal, onSteps));
      if (parse === undefined) break;
      const set = this.waiting.shift() ?? this.bestMissed(parse);
      this.isOver = set === undefined || exhaustion.sets.length === EXHAUSTION_LIMITS.cuts;
      if (set === undefined) return parse;
      this.isOver ||= !isWithinLimits(() => exhaustion.addCut(set));
    }
    return undefined;
  }

  /** Of the cuts that the parse misses, the one that the fewest earlier parses meet; of those, the smallest. */
  private bestMissed(parse: Phrase[]): number[] | undefined {
    const { index, model, parses } = this;
    const whole = parse.map((phrase) => ({ ...phrase, value: 1 }));
    const missed = violatedSets(index, model, whole, 0.5, NEVER_STOP).sort((a, b) => a.length - b.length);
    const candidates = missed.slice(0, MOST_CANDIDATES).map((set) => {
      const corners = cornersOf(index, model, set);
      return { set, met: parses.filter((earlier) => earlier.some((phrase) => meets(phrase, corners))).length };
    });
    parses.push(parse);
    return candidates.sort((a, b) => a.met - b.met)[0]?.set;
  }
}

function meets({ start, end }: Phrase, corners: Corners): boolean {
  for (let at = 0; at < corners.length; at += 3)
    if (corners[at + 1] <= start && start <= corners[at] && corners[at] < end && end <= corners[at + 2]) return true;
  return false;
}
