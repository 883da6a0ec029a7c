import { ByteList, damaged } from "./bit-io.js";

/**
 * What the adaptive models talk to. One model serves for encoding, decoding and pricing: it offers each bit with the
 * chance of a one, in 65,536ths, and goes on with the bit that it gets back.
 */
export interface BitCoder {
  readonly learns: boolean;
  code(bit: number, chanceOfOne: number): number;
}

const EVEN = 32_768;

/** Codes the lowest `width` bits of a value at even odds, the highest first, and returns them. */
export function evenBits(coder: BitCoder, width: number, value: number): number {
  let coded = 0;
  for (let left = width - 1; left >= 0; left--) coded = 2 * coded + coder.code((value >> left) & 1, EVEN);
  return coded;
}

/** The last value of [low, high] that stands for a one. Bounds are 32 bits, held as signed integers. */
function split(low: number, high: number, chanceOfOne: number): number {
  const range = (high - low) | 0;
  return (low + Math.imul(range >>> 16, chanceOfOne) + (Math.imul(range & 0xffff, chanceOfOne) >>> 16)) | 0;
}

/** A binary arithmetic coder without carries: a byte goes out when both bounds agree on it. */
export class RangeEncoder implements BitCoder {
  readonly learns = true;
  private readonly output = new ByteList();
  private low = 0;
  private high = -1;

  /** The bytes so far. */
  get length(): number {
    return this.output.length;
  }

  code(bit: number, chanceOfOne: number): number {
    const middle = split(this.low, this.high, chanceOfOne);
    if (bit === 1) this.high = middle;
    else this.low = (middle + 1) | 0;
    while ((this.low ^ this.high) >>> 24 === 0) {
      this.output.push(this.low >>> 24);
      this.low <<= 8;
      this.high = (this.high << 8) | 0xff;
    }
    return bit;
  }

  /** The decoder reads three zeros past the end, so one more byte is enough. */
  finish(): Uint8Array {
    this.output.push((this.low >>> 24) + 1);
    return this.output.view();
  }
}

const READ_AHEAD = 3;

/** Follows the bounds of a `RangeEncoder`, and so recovers its bits. */
export class RangeDecoder implements BitCoder {
  readonly learns = true;
  private readonly input: Uint8Array;
  private at = 0;
  private low = 0;
  private high = -1;
  private value = 0;

  constructor(input: Uint8Array) {
    this.input = input;
    for (let byte = 0; byte <= READ_AHEAD; byte++) this.shift();
  }

  code(_bit: number, chanceOfOne: number): number {
    const middle = split(this.low, this.high, chanceOfOne);
    const bit = this.value >>> 0 <= middle >>> 0 ? 1 : 0;
    if (bit === 1) this.high = middle;
    else this.low = (middle + 1) | 0;
    while ((this.low ^ this.high) >>> 24 === 0) {
      this.low <<= 8;
      this.high = (this.high << 8) | 0xff;
      this.shift();
    }
    return bit;
  }

  finish(): void {
    if (this.at !== this.input.length + READ_AHEAD) throw damaged("it goes on after the last phrase");
  }

  private shift(): void {
    if (this.at >= this.input.length + READ_AHEAD) throw damaged("it ends too early");
    this.value = (this.value << 8) | (this.at < this.input.length ? this.input[this.at] : 0);
    this.at++;
  }
}

/** Prices are in 256ths of a bit. */
export const PRICE_UNIT = 256;
const PRICES = Int32Array.from({ length: 4096 }, (_, at) => Math.round(-PRICE_UNIT * Math.log2((at + 0.5) / 4096)));

/** Adds up what bits would cost, and leaves the model as it is. */
export class Pricer implements BitCoder {
  readonly learns = false;
  private total = 0;

  code(bit: number, chanceOfOne: number): number {
    this.total += PRICES[(bit === 1 ? chanceOfOne : 65_536 - chanceOfOne) >> 4];
    return bit;
  }

  /** The price of the bits since the last call. */
  take(): number {
    const { total } = this;
    this.total = 0;
    return total;
  }
}
