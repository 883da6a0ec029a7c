import type { Ranking } from "../../support/ranking.js";
import { formatCount, plural } from "../../support/wording.js";
import { badSymbol, type Decoder } from "./decoder.js";

export const INTEGERS = {
  u16: { width: 2, isLittleEndian: true },
  u32: { width: 4, isLittleEndian: true },
  u16be: { width: 2, isLittleEndian: false },
  u32be: { width: 4, isLittleEndian: false },
};

type IntegerUnit = keyof typeof INTEGERS;

/** Unsigned integers with no header. */
export class IntegerDecoder implements Decoder {
  private readonly unit: IntegerUnit;
  private taken = 0;
  private begun: Uint8Array = new Uint8Array(0);

  constructor(unit: IntegerUnit) {
    this.unit = unit;
  }

  read(piece: Uint8Array, into: Ranking, most: number): void {
    const { width, isLittleEndian } = INTEGERS[this.unit];
    const bytes = this.begun.length > 0 ? Buffer.concat([this.begun, piece]) : piece;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const end = width * Math.min(Math.floor(bytes.length / width), most - into.length);
    for (let at = 0; at < end; at += width)
      into.add(width === 2 ? view.getUint16(at, isLittleEndian) : view.getInt32(at, isLittleEndian));
    this.begun = bytes.subarray(end);
    this.taken += end;
  }

  end(): void {
    const { begun, taken, unit } = this;
    if (begun.length === 0) return;
    throw badSymbol(
      `its length, ${plural(taken + begun.length, "byte")}, is no multiple of ${INTEGERS[unit].width}: the ${unit} at byte ${formatCount(taken)} is cut short`,
    );
  }
}

export function encodeIntegers(values: ArrayLike<number>, unit: IntegerUnit): Uint8Array {
  const { width, isLittleEndian } = INTEGERS[unit];
  const view = new DataView(new ArrayBuffer(width * values.length));
  for (let at = 0; at < values.length; at++) {
    if (width === 2) view.setUint16(2 * at, values[at], isLittleEndian);
    else view.setUint32(4 * at, values[at], isLittleEndian);
  }
  return new Uint8Array(view.buffer);
}
