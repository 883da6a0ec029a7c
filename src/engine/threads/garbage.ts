import { collectNow } from "../../support/memory.js";

const MOST_BYTES = 6 * 2 ** 20;
/** A collection takes as long as several copies of a smaller scheme, whose garbage matters less. */
const LEAST_PHRASES = 100_000;
/** A scheme's columns, and the copy that posting it makes. */
const BYTES_PER_PHRASE = 18;

let discarded = 0;

/**
 * Notes that a scheme of this size has become garbage. V8 lets 64 MiB of dead arrays pile up in every thread, which
 * on a text of 14 MB would be a quarter of the peak memory, so this collects them sooner.
 */
export function discardPhrases(count: number): void {
  discarded += count < LEAST_PHRASES ? count : BYTES_PER_PHRASE * count;
  if (discarded >= MOST_BYTES) collectGarbage();
}

/** Collects this thread's garbage soon. Shared memory is freed only once every thread that has seen it has done so. */
export function collectGarbage(): void {
  discarded = 0;
  setImmediate(collectNow);
}
