import { Random } from "../support/random.js";

/** The family of Lemma 29 (Navarro, Ochoa and Prezza): (2 3 … σ 1)³ in σ versions, each with one more symbol changed to σ + 1. */
export function lemma29(sigma: number): Uint8Array {
  const letter = (symbol: number): number => (sigma < 26 ? 0x60 + symbol : symbol);
  const version = Uint8Array.from({ length: 3 * sigma }, (_, at) => letter(((at + 1) % sigma) + 1));
  const text = new Uint8Array(3 * sigma * sigma);
  for (let copy = 0; copy < sigma; copy++) {
    if (copy > 0) version[3 * (sigma - copy) - 1] = letter(sigma + 1);
    text.set(version, 3 * sigma * copy);
  }
  return text;
}

export interface Edits {
  copies: number;
  /** The probability that a position is replaced by another symbol of the base. */
  rate: number;
  /** Whether each copy is made from the previous one, and not from the base. */
  cumulative: boolean;
  seed: number;
}

/** The base, and then edited copies of it (Section VI-A). */
export function editedCopies(base: Uint8Array, { copies, rate, cumulative, seed }: Edits): Uint8Array {
  const random = new Random(seed);
  const alphabet = [...new Set(base)];
  const text = new Uint8Array(copies * base.length);
  text.set(base);
  const gap = (): number => Math.floor(Math.log(random.unit()) / Math.log1p(-rate));
  for (let start = base.length; start < text.length; start += base.length) {
    text.copyWithin(start, cumulative ? start - base.length : 0, cumulative ? start : base.length);
    if (rate === 0 || alphabet.length < 2) continue;
    for (let at = start + gap(); at < start + base.length; at += 1 + gap()) {
      const other = alphabet[random.below(alphabet.length - 1)];
      text[at] = other === text[at] ? alphabet[alphabet.length - 1] : other;
    }
  }
  return text;
}
