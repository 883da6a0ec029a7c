import { requireMemory } from "../support/memory.js";
import { lengthIn, valuesIn } from "../support/units.js";
import { isPeeled } from "./follow-copies.js";
import type { Scheme } from "./scheme.js";

/** Bytes a position for following the copies: peeling keeps parents, counts and an order, and the walk one bit. */
const FOLLOWING_BYTES = { peeled: 9, walked: 1 / 8 };

/** Bytes a position that each use of a scheme holds beside that. */
const HELD_BYTES = { checking: 0, decoding: 1, showing: 6 };

type SchemeUse = keyof typeof HELD_BYTES;

/** The memory that a use takes. It grows with the length that the scheme claims, however few its phrases are. */
export function bytesFor(use: SchemeUse, scheme: Pick<Scheme, "length" | "size" | "unit">): number {
  const wider = use === "checking" ? 0 : valuesIn(scheme.unit, 0).BYTES_PER_ELEMENT - 1;
  return (HELD_BYTES[use] + wider + FOLLOWING_BYTES[isPeeled(scheme) ? "peeled" : "walked"]) * scheme.length;
}

/** Bytes a phrase: in the columns of a scheme, and in the lists that doubled on the way to them. */
const PHRASE_BYTES = { columns: 9, lists: 20 };

export function columnBytes(size: number): number {
  return PHRASE_BYTES.columns * size;
}

/** For a scheme that is collected phrase by phrase. */
export function builtBytes(size: number): number {
  return (PHRASE_BYTES.columns + PHRASE_BYTES.lists) * size;
}

/** The strings of phrases that are written as text die young, but V8 widens its young generation for them. */
const LISTED_BYTES = { phrase: 400, most: { table: 32 * 2 ** 20, file: 14 * 2 ** 20 } };

export function listedBytes(size: number, where: keyof typeof LISTED_BYTES.most): number {
  return Math.min(LISTED_BYTES.most[where], LISTED_BYTES.phrase * size);
}

/** Throws unless there is memory for a use of the scheme, whose ranges must have been checked. */
export function requireMemoryFor(use: SchemeUse, scheme: Scheme, allowed?: number): void {
  requireMemory(`${use} a text of ${lengthIn(scheme)}`, bytesFor(use, scheme), allowed);
}
