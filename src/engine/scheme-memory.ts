import { bytesFor, type SchemeUse } from "../scheme/memory.js";
import type { Scheme } from "../scheme/scheme.js";
import { plural } from "../support/wording.js";
import { requireMemory } from "./memory.js";

/** Asking the machine what it has free takes longer than a job of this size. */
const ALWAYS_FREE = 2 ** 20;

/** Throws unless there is memory for a use of the scheme, whose ranges must have been checked. */
export function requireMemoryFor(use: SchemeUse, scheme: Scheme, allowed?: number): void {
  const bytes = bytesFor(use, scheme);
  if (bytes > ALWAYS_FREE) requireMemory(`${use} a text of ${plural(scheme.length, "byte")}`, bytes, allowed);
}
