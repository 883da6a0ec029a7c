import type { Symbols } from "../support/symbols.js";

/**
 * A suffix is *rising* if it is smaller than the next one, and *falling* otherwise. A *valley* is a rising suffix
 * after a falling one, and a *piece* is the text from a valley up to and including the next.
 */

const BATCH = 4096;

/** The valleys that `scanValleys` has just found. */
export const batch = new Int32Array(BATCH + 1);

/**
 * Hands out the valleys from right to left, in batches, so that finding them takes no unpredictable branch.
 * `visit` may return true to end the scan.
 */
export function scanValleys(text: Symbols, visit: (count: number) => unknown): void {
  for (let high = text.length - 1, rising = 0; high > 0; high -= BATCH) {
    const found = scanBatch(text, high, Math.max(high - BATCH, 0), rising);
    rising = found & 1;
    if (visit(found >> 1) === true) return;
  }
}

/** Returns twice the number of valleys in (low, high], plus 1 if the suffix at `low` is rising. */
function scanBatch(text: Symbols, high: number, low: number, risingAtHigh: number): number {
  const found = batch;
  let count = 0;
  let rising = risingAtHigh;
  for (let i = high, next = text[i]; i > low; i--) {
    const symbol = text[i - 1];
    const risingBefore = ((symbol - next - rising) | 0) >>> 31;
    found[count] = i;
    count = (count + (rising & ~risingBefore)) | 0;
    rising = risingBefore;
    next = symbol;
  }
  return 2 * count + rising;
}
