import type { Allowance } from "../codec/claims.js";
import { MAX_LENGTH_OPTION } from "../codec/options.js";
import { spareMemory } from "../support/machine.js";
import { readOptions } from "../support/options.js";

/** What a compressed file may claim, from the options of `decompress` or `openReader`. */
export function allowanceOf(options: unknown): Allowance {
  const { maxLength } = readOptions<{ maxLength?: number }>({ maxLength: MAX_LENGTH_OPTION }, options);
  return maxLength === undefined ? { free: spareMemory } : { maxLength };
}
