import { type Halt, now, withHalt } from "../engine/halt.js";
import { IndexedText } from "../engine/indexed-text.js";
import { availableMemory, INDEX_BYTES, requireMemory } from "../engine/memory.js";
import { unlessAborted } from "../engine/opening.js";
import { type Thread, threadsOrCores, withPool } from "../engine/pool.js";
import { DEFAULT_SECONDS, SETTINGS, THREADS_OPTION } from "../engine/settings.js";
import { type OptionTable, real, SIGNAL_OPTION } from "../support/values.js";

/** What every timed piece of work takes. */
export interface TimedOptions {
  /** Seconds for all of it, the index included; 10 by default. */
  time?: number;
  threads?: number;
  /** Ends the work with the best result so far. */
  signal?: AbortSignal;
  /** Seconds of `time` that are spent already, on reading the text for example. */
  elapsed?: number;
}

export const TIMED_OPTIONS: OptionTable<TimedOptions> = {
  time: SETTINGS.time,
  threads: THREADS_OPTION,
  signal: SIGNAL_OPTION,
  elapsed: { read: real(0, Number.MAX_VALUE), help: "seconds" },
};

export interface Bench {
  text: IndexedText;
  /** The same thread twice if there is only one. */
  threads: [Thread, Thread];
  halt: Halt;
  /** Bytes that are left beside the index. */
  spare: number;
  secondsSoFar(): number;
}

/** Builds the index on up to two threads, and runs `work` with them. */
export function withIndex<T>(bytes: Uint8Array, options: TimedOptions, work: (bench: Bench) => Promise<T>): Promise<T> {
  const began = now() - (options.elapsed ?? 0);
  const spare = availableMemory() - INDEX_BYTES * bytes.length;
  requireMemory("the index of this text", INDEX_BYTES * bytes.length);
  const text = new IndexedText(bytes);
  const secondsSoFar = (): number => Number((now() - began).toFixed(4));
  return withPool(Math.min(2, threadsOrCores(options.threads)), (threads) =>
    withHalt(began + (options.time ?? DEFAULT_SECONDS), options.signal, async (halt) => {
      await unlessAborted(
        text.build(threads).then(() => true),
        halt,
      );
      return work({ text, threads: [threads[0], threads[threads.length - 1]], halt, spare, secondsSoFar });
    }),
  );
}
