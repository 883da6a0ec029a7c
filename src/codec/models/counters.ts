import { bitLength } from "../codes/integer-codes.js";
import { type BitCoder, evenBits } from "../codes/range-coder.js";

const HALF = 1 << 21;
const COUNT_BITS = 9;
const COUNT_MASK = (1 << COUNT_BITS) - 1;
const LEAST_CHANCE = 16;
/** After n bits a counter moves by 1 / (n + 1.5) of the way, in 256ths of 256ths. */
const RATES = Int32Array.from({ length: COUNT_MASK + 1 }, (_, count) => Math.floor(131_072 / (2 * count + 3)));

/** Adaptive chances of a one. A cell holds the chance less a half in 22 bits, and the bits seen in 9. */
export class Counters {
  private readonly cells: Int32Array;
  private readonly memory: number;

  /** A counter weighs about the last `memory` bits. */
  constructor(count: number, memory: number) {
    this.cells = new Int32Array(count);
    this.memory = memory;
  }

  chance(at: number): number {
    return Math.min(65_536 - LEAST_CHANCE, Math.max(LEAST_CHANCE, ((this.cells[at] >> COUNT_BITS) + HALF) >> 6));
  }

  learn(at: number, bit: number): void {
    const seen = this.cells[at] & COUNT_MASK;
    const centred = this.cells[at] >> COUNT_BITS;
    const moved = centred + (((((bit === 1 ? HALF : -HALF) - centred) >> 7) * RATES[seen]) >> 9);
    this.cells[at] = (moved << COUNT_BITS) | Math.min(seen + 1, this.memory);
  }

  code(coder: BitCoder, at: number, bit: number): number {
    const coded = coder.code(bit, this.chance(at));
    if (coder.learns) this.learn(at, coded);
    return coded;
  }

  /** `width` bits, the highest first, each in the context of those before it. It uses the counters above `base`. */
  codeTree(coder: BitCoder, base: number, width: number, value: number): number {
    let node = 1;
    for (let left = width - 1; left >= 0; left--) node = 2 * node + this.code(coder, base + node, (value >> left) & 1);
    return node - (1 << width);
  }
}

const WIDTH_BITS = 5;
const HIGH_BITS = 3;
const LOW_BITS = 3;
const LOW_BASE = (1 << WIDTH_BITS) * (1 + (1 << HIGH_BITS));
const PER_CONTEXT = LOW_BASE + (1 << LOW_BITS);
const MEMORY = 120;

/**
 * An adaptive code for numbers from 1 up. It models how many bits follow the leading one, the highest three of them
 * and, in long numbers, the lowest three. The bits between cost one bit each.
 */
export class NumberModel {
  private readonly counters: Counters;

  constructor(contexts: number) {
    this.counters = new Counters(contexts * PER_CONTEXT, MEMORY);
  }

  /** A decoder gets 0 for a number of more than 31 bits. */
  code(coder: BitCoder, context: number, value: number): number {
    const { counters } = this;
    const base = context * PER_CONTEXT;
    const width = counters.codeTree(coder, base, WIDTH_BITS, bitLength(value) - 1);
    if (width > 30) return 0;
    const high = Math.min(width, HIGH_BITS);
    const low = width >= HIGH_BITS + LOW_BITS ? LOW_BITS : 0;
    const top = counters.codeTree(
      coder,
      base + (1 << WIDTH_BITS) + (width << HIGH_BITS),
      high,
      value >> (width - high),
    );
    const middle = width - high - low;
    const coded = (((1 << high) | top) << middle) | evenBits(coder, middle, value >> low);
    return (coded << low) | counters.codeTree(coder, base + LOW_BASE, low, value);
  }
}
