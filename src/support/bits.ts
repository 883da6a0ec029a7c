export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

export function highestBit(word: number): number {
  return 31 - Math.clz32(word);
}

/** Sums the bits in pairs, then in nibbles, then in bytes. */
export function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The word of a bit row that holds `index`, with the bits below `index` cleared. */
export function bitsFrom(row: Int32Array, index: number): number {
  return row[index >> 5] & (-1 << (index & 31));
}

/** The word of a bit row that holds `index`, with the bits above `index` cleared. */
export function bitsUpTo(row: Int32Array, index: number): number {
  return row[index >> 5] & ~(-2 << (index & 31));
}

/** The greater of two integers that are at least 0, without a branch to mispredict. */
export function greater(first: number, second: number): number {
  const above = (second - first) | 0;
  return (first + (above & ~(above >> 31))) | 0;
}
