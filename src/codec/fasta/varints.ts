import { ByteList, damaged } from "../codes/bit-io.js";

/** Whole numbers in groups of 7 bits, the lowest first, with the top bit of a byte set if another follows; and plain bytes. */
export class VarintWriter extends ByteList {
  number(value: number): void {
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.push(rest | 0x80);
    this.push(rest);
  }

  /** The bytes, after their number. */
  counted(bytes: Uint8Array): void {
    this.number(bytes.length);
    for (let at = 0; at < bytes.length; at++) this.push(bytes[at]);
  }
}

export class VarintReader {
  at = 0;
  private readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  /** Below 2^31. */
  number(): number {
    for (let value = 0, shift = 0; ; shift += 7) {
      const byte = this.bytes[this.skip(1)];
      if (shift === 28 && byte > 7) throw damaged("a number is too long");
      value |= (byte & 0x7f) << shift;
      if (byte <= 0x7f) return value;
    }
  }

  /** Returns where the bytes that it passes over begin. */
  skip(count: number): number {
    if (count > this.left) throw damaged("it ends too early");
    this.at += count;
    return this.at - count;
  }

  counted(): Uint8Array {
    return this.bytes.subarray(this.skip(this.number()), this.at);
  }
}
