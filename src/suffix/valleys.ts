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
  let rising = 0;
  for (let high = text.length - 1; high > 0; high -= BATCH) {
    let count = 0;
    for (let i = high, low = Math.max(high - BATCH, 0), next = text[i]; i > low; i--) {
      const symbol = text[i - 1];
      const risingBefore = (symbol - next - rising) >>> 31;
      batch[count] = i;
      count += rising & ~risingBefore;
      rising = risingBefore;
      next = symbol;
    }
    if (visit(count) === true) return;
  }
}
