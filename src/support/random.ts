/** Murmur3's finaliser: spreads every input bit over the whole word. */
function scramble(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

const WARM_UP_DRAWS = 12;

/** The sfc32 generator. Each pair of seed and stream gives a sequence of its own. */
export class Random {
  readonly state: Int32Array;

  constructor(seed: number, stream = 0) {
    this.state = Int32Array.of(scramble(seed | 0), scramble(Math.floor(seed / 2 ** 32)), scramble(~stream), 1);
    for (let i = 0; i < WARM_UP_DRAWS; i++) this.bits();
  }

  /** 30 random bits, which V8 keeps as a small integer. */
  bits(): number {
    const { state } = this;
    const b = state[1];
    const c = state[2];
    const sum = (state[0] + b + state[3]++) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + sum;
    return sum >>> 2;
  }

  /** Uniform in the open interval (0, 1). */
  unit(): number {
    return (this.bits() + 0.5) / 0x40000000;
  }

  chance(probability: number): boolean {
    return this.bits() < probability * 0x40000000;
  }

  /** Uniform in [0, bound). */
  below(bound: number): number {
    return ((this.bits() / 0x40000000) * bound) | 0;
  }
}
