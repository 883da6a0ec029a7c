import { availableMemory, requireMemory } from "../../support/memory.js";
import { INDEX_BYTES } from "../plan/memory.js";
import { DEFAULT_SECONDS } from "../plan/settings.js";
import type { Cancellation } from "../threads/cancellation.js";
import { unlessAborted, withCancellation } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { type Thread, threadsOrCores, withPool } from "../threads/pool.js";
import { IndexedText } from "./indexed-text.js";

export interface IndexedWork {
  text: IndexedText;
  /** The same thread twice if there is only one. */
  threads: [Thread, Thread];
  cancellation: Cancellation;
  /** Bytes that are left beside the index. */
  spare: number;
  secondsSoFar(): number;
}

/** Builds the index on up to two threads, and runs `work` with them. */
export function withIndex<T>(
  bytes: Uint8Array,
  options: { time?: number; threads?: number; memory?: number; signal?: AbortSignal; elapsed?: number },
  work: (indexed: IndexedWork) => Promise<T>,
): Promise<T> {
  const began = now() - (options.elapsed ?? 0);
  const spare = Math.max(options.memory ?? 0, availableMemory() - INDEX_BYTES * bytes.length);
  if (options.memory === undefined) requireMemory("the index of this text", INDEX_BYTES * bytes.length);
  const text = new IndexedText(bytes);
  const secondsSoFar = (): number => Number((now() - began).toFixed(4));
  return withPool(Math.min(2, threadsOrCores(options.threads)), (threads) =>
    withCancellation(began + (options.time ?? DEFAULT_SECONDS), options.signal, async (cancellation) => {
      await unlessAborted(text.whole.build(threads), cancellation);
      return work({ text, threads: [threads[0], threads[threads.length - 1]], cancellation, spare, secondsSoFar });
    }),
  );
}
