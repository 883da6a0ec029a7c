import { plural } from "./wording.js";

/** What a symbol is in a file. */
export const UNITS = ["byte", "u16", "u32", "u16be", "u32be", "number", "char"] as const;
export type Unit = (typeof UNITS)[number];
export type WideUnit = Exclude<Unit, "byte">;
export const WIDE_UNITS: readonly WideUnit[] = UNITS.filter((unit) => unit !== "byte");

/** Symbols as users see them. */
export type Values = Uint8Array | Uint16Array | Uint32Array;

export const MAX_VALUE = 2 ** 32 - 1;
const GREATEST: Partial<Record<Unit, number>> = { byte: 0xff, u16: 0xffff, u16be: 0xffff, char: 0x10ffff };

export function greatestIn(unit: Unit = "byte"): number {
  return GREATEST[unit] ?? MAX_VALUE;
}

/** Whether a file in this unit can hold the value. UTF-8 has no surrogates. */
export function fitsUnit(value: number, unit: Unit = "byte"): boolean {
  return value >= 0 && value <= greatestIn(unit) && !(unit === "char" && value >= 0xd800 && value <= 0xdfff);
}

/** Zeros in the narrowest array that holds every value of the unit. */
export function valuesIn(unit: Unit | undefined, length: number): Values {
  const greatest = greatestIn(unit);
  return new (greatest <= 0xff ? Uint8Array : greatest <= 0xffff ? Uint16Array : Uint32Array)(length);
}

export function symbolName(unit: Unit = "byte"): string {
  return unit === "byte" ? "byte" : unit === "char" ? "character" : "number";
}

/** Such as "1,024 bytes" or "7 numbers". */
export function lengthIn({ length, unit }: { length: number; unit?: Unit }): string {
  return plural(length, symbolName(unit));
}

/** The field by which files and results name their unit. Those of bytes have none. */
export function unitField(unit: Unit | undefined): { unit?: WideUnit } {
  return unit === undefined || unit === "byte" ? {} : { unit };
}
