import { MOVE_CONSTANTS } from "../constants.js";
import { REVERSE, SQUEEZE } from "./moves.js";

/** That of squeezes, and that of reversals. */
export const YIELDS = 2;
/** A yield of one phrase a step, in fixed point, so that a checkpoint holds it exactly. */
export const FULL_YIELD = 2 ** 24;
/** A yield is a mean over about 2^this steps of its kind. */
const MEMORY_BITS = 11;
/** About two lucky steps, which should not tip the shares. */
const NOISE = (2 * FULL_YIELD) >> MEMORY_BITS;

/**
 * The shares of squeezes and reversals among the steps. Both cost several plain steps, so beyond their least shares they
 * must earn them by their *yield*: the phrases that a step of that kind has lately saved.
 */
export class Shares {
  readonly yields = new Int32Array(YIELDS);

  /** Squeezes find much only while the scheme is far from settled. */
  get squeeze(): number {
    const { squeeze, squeezePerYield, mostSqueeze } = MOVE_CONSTANTS;
    return Math.min(mostSqueeze, Math.max(squeeze, (squeezePerYield * this.yields[0]) / FULL_YIELD));
  }

  /** On collections a reversal saves as much as a squeeze, and on prose a fifth of that. */
  get reverse(): number {
    const { reverse, reverseAtEqualYield, mostReverse } = MOVE_CONSTANTS;
    return Math.min(mostReverse, Math.max(reverse, (reverseAtEqualYield * this.yields[1]) / (this.yields[0] + NOISE)));
  }

  /** After each step. One that has saved several phrases counts as one. */
  learn(kind: number, hasSaved: boolean): void {
    if (kind !== SQUEEZE && kind !== REVERSE) return;
    const at = kind === SQUEEZE ? 0 : 1;
    this.yields[at] += ((hasSaved ? FULL_YIELD : 0) - this.yields[at]) >> MEMORY_BITS;
  }
}
