/** What is parsed, sorted and compared: bytes, or small numbers that stand for wider symbols or for tokens. */
export type Symbols = Uint8Array | Uint16Array | Int32Array;

const BYTE_VALUES = 2 ** 8;

/** The bytes of the narrowest integer that holds every number below `alphabet`. */
export function symbolBytes(alphabet: number): number {
  return alphabet <= BYTE_VALUES ? 1 : alphabet <= 2 ** 16 ? 2 : 4;
}

/** Zeros in shared memory, in the narrowest array that holds every number below `alphabet`. */
export function sharedSymbols(length: number, alphabet: number): Symbols {
  const width = symbolBytes(alphabet);
  const buffer = new SharedArrayBuffer(width * length);
  return width === 1 ? new Uint8Array(buffer) : width === 2 ? new Uint16Array(buffer) : new Int32Array(buffer);
}

/** Zeros in an array of the same kind. */
export function symbolsLike(symbols: Symbols, length: number): Symbols {
  if (symbols.BYTES_PER_ELEMENT === 1) return new Uint8Array(length);
  return symbols.BYTES_PER_ELEMENT === 2 ? new Uint16Array(length) : new Int32Array(length);
}

/** A number that all the symbols are below. Only wide ones are read for that. */
export function alphabetOf(symbols: Symbols): number {
  return symbols.BYTES_PER_ELEMENT === 1 ? BYTE_VALUES : 1 + greatestOf(symbols);
}

/** -1 if there is no symbol. */
export function greatestOf(symbols: Symbols): number {
  let greatest = -1;
  for (let at = 0; at < symbols.length; at++) if (symbols[at] > greatest) greatest = symbols[at];
  return greatest;
}

/** Sets the entry of each symbol in [from, to) to 1. Threads can share `occurs`, since each entry is written only once. */
export function markSymbols(symbols: Symbols, occurs: Uint8Array, from = 0, to: number = symbols.length): Uint8Array {
  for (let at = from; at < to; at++) if (occurs[symbols[at]] === 0) occurs[symbols[at]] = 1;
  return occurs;
}

/**
 * For each symbol, how many smaller ones occur. Hashes are taken of these ranks, so that a text is cut alike however
 * its symbols are renamed in order.
 */
export function ranksAmong(occurs: Uint8Array): Int32Array {
  const ranks = new Int32Array(new SharedArrayBuffer(4 * occurs.length));
  for (let symbol = 1; symbol < occurs.length; symbol++) ranks[symbol] = ranks[symbol - 1] + occurs[symbol - 1];
  return ranks;
}

/** All on this thread. */
export function ranksOf(symbols: Symbols): Int32Array {
  return ranksAmong(markSymbols(symbols, new Uint8Array(alphabetOf(symbols))));
}
