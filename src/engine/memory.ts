import type { KernelShape } from "../kernel/shape.js";
import { kernelLength } from "../kernel/shape.js";
import { BimacroError } from "../support/errors.js";
import { spareMemory } from "../support/machine.js";
import { formatBytes, formatCount, plural } from "../support/wording.js";

/** Bytes a symbol. The index includes its copy of the text, and the scratch space of parsing and checking. */
export const INDEX_BYTES = 15.5;
const CHAIN_BYTES = { levels: 6.5, "levels with parents": 10.5, "link-cut": 18.5 };
/** Bytes a phrase, for each chain: its schemes on the way to and from the coordinator, and its journal. */
const PHRASE_BYTES = 60;
const THREAD_BYTES = 16 * 2 ** 20;

/** Beside a search: a bit a symbol for validating a scheme, and the tokens. */
const BYTES_PER_TEXT_SYMBOL = 0.3;

export interface MemoryDemand {
  length: number;
  /** The size of the start, once it is known. */
  size: number;
  forest: keyof typeof CHAIN_BYTES;
}

/** What the user has allowed, or else what the machine can give at this moment. */
export function availableMemory(allowed?: number): number {
  return allowed ?? spareMemory();
}

function chainBytes({ length, size, forest }: MemoryDemand): number {
  return CHAIN_BYTES[forest] * length + PHRASE_BYTES * size + Math.min(THREAD_BYTES, 1000 * length);
}

export function searchBytes(demand: MemoryDemand, chains: number): number {
  return INDEX_BYTES * demand.length + chains * chainBytes(demand);
}

/** What is left of `available` for one kernel's index and its chains, beside the other kernel and the text's own needs. */
export function memoryForKernel(shape: KernelShape, available: number): number {
  return Math.max(0, available - BYTES_PER_TEXT_SYMBOL * shape.textLength - INDEX_BYTES * kernelLength(shape));
}

/** As many of the `wanted` chains as fit. Throws if that is none, or fewer than the user has `fixed`. */
export function fitChains(demand: MemoryDemand, wanted: number, fixed: boolean, available: number): number {
  const fitting = Math.floor((available - searchBytes(demand, 0)) / Math.max(1, chainBytes(demand)));
  if (fitting >= wanted) return wanted;
  if (fitting >= 1 && !fixed) return fitting;
  const chains = fixed ? wanted : 1;
  const longest = formatCount(Math.floor((available * demand.length) / searchBytes(demand, 1)));
  const wayOut = fitting >= 1 ? `try --chains ${fitting}` : `one chain would fit a text of about ${longest} bytes`;
  throw outOfMemory(`this text with ${plural(chains, "chain")}`, searchBytes(demand, chains), available, wayOut);
}

export function requireMemory(what: string, bytes: number, allowed?: number): void {
  const available = availableMemory(allowed);
  if (bytes > available) throw outOfMemory(what, bytes, available, "use a shorter text or a larger machine");
}

function outOfMemory(what: string, needed: number, available: number, wayOut: string): BimacroError {
  return new BimacroError(
    "OUT_OF_MEMORY",
    `${what} needs about ${formatBytes(needed)} and ${formatBytes(available)} are available (--memory overrides that); ${wayOut}`,
  );
}
