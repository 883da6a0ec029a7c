import { requireMemory } from "../support/memory.js";
import { plural } from "../support/wording.js";
import { isPeeled } from "./follow-copies.js";
import type { Scheme } from "./scheme.js";

/** Bytes a position for following the copies: peeling keeps parents, counts and an order, and the walk one bit. */
const FOLLOWING_BYTES = { peeled: 9, walked: 1 / 8 };

/** Bytes a position that each use of a scheme holds beside that. */
const HELD_BYTES = { checking: 0, decoding: 1, showing: 5 };

export type SchemeUse = keyof typeof HELD_BYTES;

/** The memory that a use takes. It grows with the length that the scheme claims, however few its phrases are. */
export function bytesFor(use: SchemeUse, scheme: Scheme): number {
  return (HELD_BYTES[use] + FOLLOWING_BYTES[isPeeled(scheme) ? "peeled" : "walked"]) * scheme.length;
}

/** Throws unless there is memory for a use of the scheme, whose ranges must have been checked. */
export function requireMemoryFor(use: SchemeUse, scheme: Scheme, allowed?: number): void {
  requireMemory(`${use} a text of ${plural(scheme.length, "byte")}`, bytesFor(use, scheme), allowed);
}
