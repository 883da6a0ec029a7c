import type { Unit, Values } from "../../support/units.js";
import { stringOfCodePoints } from "./characters.js";
import { encodeIntegers } from "./integers.js";

const AT_ONCE = 2 ** 16;

/** The bytes of a file of these symbols, in pieces. Numbers in decimal each get a line. */
export function* encodeValues(values: Values, unit: Unit = "byte"): Iterable<Uint8Array> {
  if (unit === "byte") return yield values as Uint8Array;
  for (let from = 0; from < values.length; from += AT_ONCE) {
    const part = values.subarray(from, from + AT_ONCE);
    if (unit === "number") yield Buffer.from(`${part.join("\n")}\n`);
    else yield unit === "char" ? Buffer.from(stringOfCodePoints(part as Uint32Array)) : encodeIntegers(part, unit);
  }
}

/** The same on one line, for people to read: numbers have spaces between them, whatever their unit. */
export function spellValues(values: Values, unit: Unit): Buffer {
  return unit === "byte" || unit === "char"
    ? Buffer.concat([...encodeValues(values, unit)])
    : Buffer.from(values.join(" "));
}
