import type { CostClass } from "../../anneal/prices.js";
import type { StaticCodeName } from "../options.js";
import { type BitReader, BitWriter, damaged } from "./bit-io.js";

/** A prefix code for 0, 1, 2, … in which a larger value never takes fewer bits. */
export interface IntegerCode {
  write(writer: BitWriter, value: number): void;
  read(reader: BitReader): number;
}

export function bitLength(value: number): number {
  return 32 - Math.clz32(value);
}

function fixed(width: number): IntegerCode {
  return { write: (writer, value) => writer.write(value, width), read: (reader) => reader.read(width) };
}

/** Elias's codes: the number of bits of value + 1 after its leading one, and then those bits. */
function elias(widths: IntegerCode): IntegerCode {
  return {
    write(writer, value) {
      widths.write(writer, bitLength(value + 1) - 1);
      writer.write(value + 1, bitLength(value + 1) - 1);
    },
    read(reader) {
      const width = widths.read(reader);
      return reader.read(width) + 2 ** width - 1;
    },
  };
}

const unary: IntegerCode = {
  write: (writer, value) => writer.write(1, value + 1),
  read: (reader) => reader.readUnary(),
};
const gamma = elias(unary);

const FIBONACCI = [1, 2];
while (FIBONACCI.length < 45) FIBONACCI.push(FIBONACCI[FIBONACCI.length - 1] + FIBONACCI[FIBONACCI.length - 2]);

/** Zeckendorf's digits of value + 1, the lowest first, and a closing one. */
const fibonacci: IntegerCode = {
  write(writer, value) {
    const digits: number[] = [];
    for (let index = FIBONACCI.findIndex((term) => term > value + 1) - 1, rest = value + 1; index >= 0; index--) {
      digits.push(Number(FIBONACCI[index] <= rest));
      if (FIBONACCI[index] <= rest) rest -= FIBONACCI[index];
    }
    for (const digit of digits.reverse()) writer.write(digit, 1);
    writer.write(1, 1);
  },
  read(reader) {
    for (let index = 0, sum = 0, previous = 0; index < FIBONACCI.length; index++) {
      const digit = reader.read(1);
      if (digit + previous === 2) return sum - 1;
      sum += digit * FIBONACCI[index];
      previous = digit;
    }
    throw damaged("a number is too long");
  },
};

/** Groups of `width` bits, the lowest first, each after a bit that says whether another follows. */
function groups(width: number): IntegerCode {
  return {
    write(writer, value) {
      for (let rest = value, more = true; more; rest >>>= width) {
        more = rest >>> width > 0;
        writer.write(Number(more), 1);
        writer.write(rest, width);
      }
    },
    read(reader) {
      for (let shift = 0, value = 0; shift < 31; shift += width) {
        const more = reader.read(1);
        value += reader.read(width) * 2 ** shift;
        if (more === 0) return value;
      }
      throw damaged("a number is too long");
    },
  };
}

/** Buckets of 4, 16, 64, … values: the bucket in unary, and then the offset in it. */
const rice: IntegerCode = {
  write(writer, value) {
    let bucket = 0;
    let rest = value;
    for (; rest >= 4 << (2 * bucket); bucket++) rest -= 4 << (2 * bucket);
    unary.write(writer, bucket);
    writer.write(rest, 2 * bucket + 2);
  },
  read(reader) {
    const bucket = unary.read(reader);
    return reader.read(2 * bucket + 2) + (4 ** (bucket + 1) - 4) / 3;
  },
};

const CODES = { gamma, delta: elias(gamma), fibonacci, vbyte: groups(7), nibble: groups(3), rice };

/** The code for values up to `largest`, which decides the width of the fixed one. */
export function integerCode(name: StaticCodeName, largest: number): IntegerCode {
  return name === "fixed" ? fixed(Math.max(1, bitLength(largest))) : CODES[name];
}

export function bitsOf(code: IntegerCode, value: number): number {
  const writer = new BitWriter();
  code.write(writer, value);
  return writer.bits;
}

/** Splits `least` to `most` into ranges of equal cost. It asks the code itself, so the two cannot disagree. */
export function costClasses(bits: (value: number) => number, least: number, most: number): CostClass[] {
  const classes: CostClass[] = [];
  for (let first = least; first <= Math.max(least, most); ) {
    let last = first;
    for (let high = most; last < high; ) {
      const middle = Math.ceil((last + high) / 2);
      if (bits(middle) === bits(first)) last = middle;
      else high = middle - 1;
    }
    classes.push({ most: last, bits: bits(first) });
    first = last + 1;
  }
  return classes;
}
