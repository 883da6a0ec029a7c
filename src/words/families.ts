const A = 0x61;
const B = 0x62;
/** Terms from here on are far above every limit, and all count as this one. */
const LARGEST_ORDER = 60;

/** The first `length` letters of the fixed point of a morphism, given as the images of a, b, … */
export function fixedPoint(images: readonly string[], length: number): Uint8Array {
  const codes = images.map((image) => Uint8Array.from(image, (letter) => letter.charCodeAt(0)));
  const word = new Uint8Array(length).fill(A, 0, 1);
  for (let read = 0, written = 0; written < length; read++) {
    const image = codes[word[read] - A];
    for (let i = 0; i < image.length && written < length; i++) word[written++] = image[i];
  }
  return word;
}

/** The `order`-th term of a sequence in which each term is the sum of as many earlier ones as `first` holds. */
export function sumOfPrevious(first: readonly number[], order: number): number {
  const terms = [...first];
  while (terms.length < Math.min(order, LARGEST_ORDER))
    terms.push(terms.slice(-first.length).reduce((sum, term) => sum + term));
  return terms[Math.min(order, LARGEST_ORDER) - 1];
}

/** The regular paperfolding word: letter i, from 1, is `a` if the odd part of i is 1 modulo 4. */
export function paperfolding(length: number): Uint8Array {
  const word = new Uint8Array(length);
  for (let i = 1; i <= length; i++) word[i - 1] = i & ((i & -i) << 1) ? B : A;
  return word;
}

/** The least de Bruijn word: the Lyndon words whose lengths divide `order`, in order, and `order − 1` letters of wrap. */
export function deBruijn(order: number, alphabet: readonly number[]): Uint8Array {
  const word = new Uint8Array(alphabet.length ** order + order - 1).fill(alphabet[0]);
  const digits = new Uint8Array(order);
  for (let period = 1, written = 0; period > 0; ) {
    if (order % period === 0) for (let i = 0; i < period; i++) word[written++] = alphabet[digits[i]];
    for (let i = period; i < order; i++) digits[i] = digits[i - period];
    for (period = order; period > 0 && digits[period - 1] === alphabet.length - 1; ) period--;
    if (period > 0) digits[period - 1]++;
  }
  return word;
}

/** `count` distinct bytes: letters and digits as far as they go, then the rest. */
export function alphabetOf(count: number): number[] {
  const readable = [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"].map((c) => c.charCodeAt(0));
  const rest = Array.from({ length: 256 }, (_, i) => (i + 0x21) % 256).filter((byte) => !readable.includes(byte));
  return [...readable, ...rest].slice(0, count);
}

/** b a^l c^(2^l) ba ba² … ba^l (Ferragina, Nitto and Venturini, Section 4), on which greedy LZ77 copies from too far away. */
export function lemma41(l: number): Uint8Array {
  const block = (count: number): Buffer => Buffer.from(`b${"a".repeat(count)}`);
  return Buffer.concat([block(l), Buffer.alloc(2 ** l, "c"), ...Array.from({ length: l }, (_, at) => block(at + 1))]);
}
