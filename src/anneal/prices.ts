import { copyLength, NO_SOURCE, type Scheme } from "../scheme/scheme.js";

/** The values up to `most`, and above the class before, cost this many bits. */
export interface CostClass {
  most: number;
  bits: number;
}

/** What classic phrases cost, where a search is for bits and not for phrases. Plain data, so that it can be posted. */
export interface BitCosts {
  explicit: number;
  /** For the distance to the source on either side. */
  distances: CostClass[];
  lengths: CostClass[];
}

/** Finds a value's class from its bit length, in a step or two. */
export class CostTable {
  private readonly limits: Int32Array;
  private readonly bits: Int32Array;
  private readonly firstByWidth: Int32Array;

  constructor(classes: CostClass[]) {
    this.limits = Int32Array.from(classes, ({ most }, at) => (at === classes.length - 1 ? 2 ** 31 - 1 : most));
    this.bits = Int32Array.from(classes, ({ bits }) => bits);
    this.firstByWidth = new Int32Array(32).map((_, width) =>
      this.limits.findIndex((most) => most >= (2 ** width) >>> 1),
    );
  }

  of(value: number): number {
    let at = this.firstByWidth[32 - Math.clz32(value)];
    while (this.limits[at] < value) at++;
    return this.bits[at];
  }
}

export class Prices {
  private readonly explicit: number;
  private readonly distances: CostTable;
  private readonly lengths: CostTable;

  constructor({ explicit, distances, lengths }: BitCosts) {
    this.explicit = explicit;
    this.distances = new CostTable(distances);
    this.lengths = new CostTable(lengths);
  }

  of(length: number, offset: number): number {
    return length < 2 ? this.explicit : this.distances.of(Math.abs(offset)) + this.lengths.of(length);
  }

  /** The cost of the phrases [first, last) of a scheme. */
  ofPhrases(scheme: Scheme, first = 0, last: number = scheme.size): number {
    let bits = 0;
    for (let phrase = first; phrase < last; phrase++) {
      const source = scheme.sources[phrase];
      bits +=
        source === NO_SOURCE ? this.explicit : this.of(copyLength(scheme, phrase), source - scheme.starts[phrase]);
    }
    return bits;
  }
}

/** What a search minimises: the bits of a scheme under the given costs, or else its size. */
export function costOf(scheme: Scheme, bitCosts: BitCosts | undefined): number {
  return bitCosts === undefined ? scheme.size : new Prices(bitCosts).ofPhrases(scheme);
}
