import { badFormat } from "../../io/json-rows.js";
import type { BimacroError } from "../../support/errors.js";

export function damaged(why: string): BimacroError {
  return badFormat(`the compressed data is damaged: ${why}`);
}

/** A byte array that grows as it is filled. */
export class ByteList {
  bytes = new Uint8Array(1 << 10);
  length = 0;

  push(byte: number): void {
    if (this.length === this.bytes.length) {
      const larger = new Uint8Array(Math.min(2 * this.length, 2 ** 32));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes[this.length++] = byte;
  }

  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}

/** Packs numbers of any width into bytes. The most significant bit comes first, in bytes and in numbers. */
export class BitWriter {
  private readonly output = new ByteList();
  private pending = 0;
  private filled = 0;

  get bits(): number {
    return 8 * this.output.length + this.filled;
  }

  /** The lowest `width` ≤ 31 bits of `value`. */
  write(value: number, width: number): void {
    for (let left = width; left > 0; ) {
      const taken = Math.min(left, 8 - this.filled);
      left -= taken;
      this.pending = (this.pending << taken) | ((value >>> left) & ((1 << taken) - 1));
      this.filled += taken;
      if (this.filled < 8) return;
      this.output.push(this.pending);
      this.pending = 0;
      this.filled = 0;
    }
  }

  finish(): Uint8Array {
    this.write(0, (8 - this.filled) % 8);
    return this.output.view();
  }
}

/** Reads what a `BitWriter` wrote, and throws if the bytes run out. */
export class BitReader {
  private readonly bytes: Uint8Array;
  private at = 0;
  private used = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** Whole bytes that have not been touched. */
  get bytesLeft(): number {
    return this.bytes.length - this.at - Math.sign(this.used);
  }

  read(width: number): number {
    if (width > 31) throw damaged("a number is too long");
    let value = 0;
    for (let left = width; left > 0; ) {
      if (this.at === this.bytes.length) throw damaged("it ends too early");
      const taken = Math.min(left, 8 - this.used);
      left -= taken;
      this.used += taken;
      value = (value << taken) | ((this.bytes[this.at] >> (8 - this.used)) & ((1 << taken) - 1));
      this.at += this.used >> 3;
      this.used &= 7;
    }
    return value;
  }

  /** Counts the zeros before the next one, and takes that too. */
  readUnary(): number {
    let zeros = 0;
    while (this.read(1) === 0) if (++zeros > 30) throw damaged("a number is too long");
    return zeros;
  }
}
