import type { BitCoder } from "../codes/range-coder.js";
import { Counters } from "./counters.js";

/** Logits are in 256ths, up to ±2047. */
const MOST_LOGIT = 2047;
/** e^(−1/256). Products and quotients round the same way everywhere, which `Math.exp` does not promise. */
const DECAY = 0.9961013694701175;

/** The logistic function, from a logit to a chance in 65,536ths. */
const SQUASH = new Int32Array(2 * MOST_LOGIT + 1);
for (let logit = 0, power = 1; logit <= MOST_LOGIT; logit++, power *= DECAY) {
  SQUASH[MOST_LOGIT + logit] = Math.round(65_536 / (1 + power));
  SQUASH[MOST_LOGIT - logit] = 65_536 - SQUASH[MOST_LOGIT + logit];
}
/** Its inverse, from a chance in 4,096ths to a logit. */
const STRETCH = new Int32Array(4096);
for (let chance = 0, logit = -MOST_LOGIT; chance < 4096; chance++) {
  while (logit < MOST_LOGIT && SQUASH[MOST_LOGIT + logit] < 16 * chance + 8) logit++;
  STRETCH[chance] = logit;
}

const INPUTS = 5;
const HASHED_BITS = 14;
const HASHED_CELLS = 256 << HASHED_BITS;
/** Where the counters of each input begin: no context, one byte, the expected byte, and two and three bytes by their hashes. */
const BASES = [0, 256, 256 + 65_536, 256 + 3 * 65_536, 256 + 3 * 65_536 + HASHED_CELLS];
const MEMORY = 500;
const FIRST_WEIGHT = 18_000;
const MOST_WEIGHT = 1 << 20;
const LEARNING_SHIFT = 15;

/** Predicts explicit bytes bit by bit, by logistic mixing of five contexts. Integers make all machines agree. */
export class LiteralModel {
  private readonly counters = new Counters(BASES[4] + HASHED_CELLS, MEMORY);
  /** One set for each of: after a copy or not, and agreeing with the expected byte so far or not. */
  private readonly weights = new Int32Array(4 * INPUTS).fill(FIRST_WEIGHT);
  private readonly rows = new Int32Array(INPUTS);
  private readonly logits = new Int32Array(INPUTS);

  /** `history` holds the three bytes before, the last in the lowest bits. `expected` would continue the last copy. */
  code(coder: BitCoder, byte: number, history: number, expected: number, afterCopy: number): number {
    const { counters, weights, rows, logits } = this;
    rows[1] = BASES[1] + ((history & 0xff) << 8);
    rows[2] = BASES[2] + ((256 * afterCopy + expected) << 8);
    rows[3] = BASES[3] + ((Math.imul((history & 0xffff) + 1, 0x9e3779b1) >>> (32 - HASHED_BITS)) << 8);
    rows[4] = BASES[4] + ((Math.imul((history & 0xffffff) + 1, 0x9e3779b1) >>> (32 - HASHED_BITS)) << 8);
    let node = 1;
    for (let left = 7; left >= 0; left--) {
      const set = INPUTS * (2 * afterCopy + ((expected | 256) >> (left + 1) === node ? 1 : 0));
      let sum = 0;
      for (let input = 0; input < INPUTS; input++) {
        logits[input] = STRETCH[counters.chance(rows[input] + node) >> 4];
        sum += (weights[set + input] * logits[input]) >> 8;
      }
      const chance = SQUASH[MOST_LOGIT + Math.max(-MOST_LOGIT, Math.min(MOST_LOGIT, sum >> 8))];
      const bit = coder.code((byte >> left) & 1, chance);
      if (coder.learns) this.learn(set, node, bit, (bit << 16) - chance);
      node = 2 * node + bit;
    }
    return node - 256;
  }

  private learn(set: number, node: number, bit: number, error: number): void {
    const { counters, weights, rows, logits } = this;
    for (let input = 0; input < INPUTS; input++) {
      const weight = weights[set + input] + ((logits[input] * error + (1 << (LEARNING_SHIFT - 1))) >> LEARNING_SHIFT);
      weights[set + input] = Math.max(-MOST_WEIGHT, Math.min(MOST_WEIGHT, weight));
      counters.learn(rows[input] + node, bit);
    }
  }
}
