import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { BimacroError } from "./errors.js";
import { spareMemory } from "./machine.js";
import { formatBytes } from "./wording.js";

/** How much memory the next piece of work may take. */

let processLimit: number | undefined;

/** Sets or lifts the most that the whole process may hold, as `--memory` does. What it holds already counts. */
export function limitProcessMemory(bytes: number | undefined): void {
  processLimit = bytes;
}

export function processMemoryLimit(): number | undefined {
  return processLimit;
}

/** What a caller of the library has allowed; or else what is left under the limit, or what the machine can give now. */
export function availableMemory(allowed?: number): number {
  if (allowed !== undefined) return allowed;
  return processLimit === undefined ? spareMemory() : Math.max(0, processLimit - process.memoryUsage.rss());
}

/** Asking the machine what it has free takes longer than a job of this size. */
const ALWAYS_FREE = 2 ** 20;
/** The compiler and the heap grow by about this much during any piece of work. */
const RUNTIME_BYTES = 5 * 2 ** 20;

export function requireMemory(what: string, bytes: number, allowed?: number): void {
  if (bytes <= ALWAYS_FREE && processLimit === undefined) return;
  const isLimited = allowed === undefined && processLimit !== undefined;
  const needed = isLimited ? bytes + RUNTIME_BYTES : bytes;
  if (isLimited && needed > availableMemory()) freeGarbage();
  const available = availableMemory(allowed);
  if (needed > Math.max(available, allowed === undefined ? 0 : ALWAYS_FREE))
    throw outOfMemory(what, needed, available, "use a shorter text or a larger machine");
}

let collect: (() => void) | undefined;

/** A full collection of this thread's garbage. */
export function collectNow(): void {
  if (collect === undefined) {
    // The flag only adds `gc` to contexts made from now on.
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
  }
  collect();
}

/** Dead arrays count as held. A collection frees them in the background, and the next one waits for that. */
export function freeGarbage(): void {
  collectNow();
  collectNow();
}

export function outOfMemory(what: string, needed: number, available: number, wayOut: string): BimacroError {
  const refusal = (figures: string): BimacroError =>
    new BimacroError("OUT_OF_MEMORY", `${what} needs about ${figures}; ${wayOut}`);
  if (processLimit === undefined)
    return refusal(
      `${formatBytes(needed)} and ${formatBytes(Math.max(0, available))} are available (--memory overrides that)`,
    );
  const held = available !== 0 ? processLimit - available : process.memoryUsage.rss();
  return refusal(`${formatBytes(held + needed)} in all, and --memory allows ${formatBytes(processLimit)}`);
}

/** For work that something can be done without. Undefined if it has run out of memory. */
export function unlessOutOfMemory<Result>(work: Promise<Result>): Promise<Result | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof BimacroError && error.code === "OUT_OF_MEMORY") return undefined;
    throw error;
  });
}
