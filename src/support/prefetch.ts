const sink = new Int32Array(1);

/**
 * Reads `values[index >> shift]` for the indices in [from, to); negative ones count as 0. JavaScript has no prefetch, but
 * this loop has no branch to mispredict, so its cache misses overlap and the loop that follows finds its values at hand.
 */
export function prefetch(
  values: Uint8Array | Uint16Array | Int32Array,
  indices: Int32Array,
  from: number,
  to: number,
  shift: number,
): void {
  let sum = 0;
  for (let at = from; at < to; at++) {
    const index = indices[at];
    sum ^= values[(index & ~(index >> 31)) >> shift];
  }
  sink[0] = sum;
}
