import { badOption, expected, type Reader } from "../support/options.js";
import { checkLength } from "../support/text.js";
import { quote } from "../support/wording.js";

/** The image of each letter. The first letter is the one that the words grow from. */
type Morphism = Map<string, string>;

/** Rules such as `a:ab,b:a`, also with `->` or `=` for the colon. A letter is one character, and an image may be empty. */
export const readMorphism: Reader<Morphism> = (value, name) => {
  const what = "rules such as a:ab,b:a, each with one letter before its colon";
  if (typeof value !== "string") throw expected(name, what, value);
  const morphism: Morphism = new Map();
  for (const rule of value.replace(/\s/g, "").replace(/[,;]$/, "").split(/[,;]/)) {
    const [, letter, image] = /^(.)(?::|->|=|→|↦)(.*)$/u.exec(rule) ?? [];
    if (letter === undefined) throw expected(name, what, value);
    if (morphism.has(letter)) throw badOption(`${name} has two rules for ${quote(letter)}`);
    morphism.set(letter, image);
  }
  const unknown = [...[...morphism.values()].join("")].find((letter) => !morphism.has(letter));
  if (unknown !== undefined)
    throw badOption(`${name} has no rule for ${quote(unknown)}; ${unknown}:${unknown} would keep that letter`);
  return morphism;
};

/** The lengths of the words of the orders 0 to `last`, or up to the first that has `enough` letters. */
export function morphicLengths(morphism: Morphism, last: number, enough: number = Number.POSITIVE_INFINITY): number[] {
  const images = imagesOf(morphism);
  const found = [1];
  for (let lengths = images.map(() => 1); found.length <= last && lengths[0] < enough; found.push(lengths[0]))
    lengths = images.map((image) => image.reduce((sum, letter) => sum + lengths[letter], 0));
  return found;
}

/** With numbers for the letters. */
function imagesOf(morphism: Morphism): number[][] {
  const letters = [...morphism.keys()];
  return [...morphism.values()].map((image) => [...image].map((letter) => letters.indexOf(letter)));
}

/** The first `length` letters, in UTF-8, of what the first letter becomes when the rules are applied `order` times. */
export function morphicWord(morphism: Morphism, order: number, length: number): Uint8Array {
  const images = imagesOf(morphism);
  const spellings = [...morphism.keys()].map((letter) => Buffer.from(letter));
  const bytes = length * Math.max(...spellings.map((spelling) => spelling.length));
  checkLength(bytes);
  const word = new Uint8Array(bytes);
  let [written, count] = [0, 0];
  // Where each letter of each order was first written out, from then on to be copied.
  const spans = new Map<number, { from: number; to: number; count: number }>();
  const open = [{ letter: 0, order, next: 0, from: 0, count: 0 }];
  while (open.length > 0 && count < length) {
    const top = open[open.length - 1];
    const key = top.order * images.length + top.letter;
    const span = spans.get(key);
    if (span !== undefined && count + span.count <= length) {
      word.copyWithin(written, span.from, span.to);
      written += span.to - span.from;
      count += span.count;
    } else if (top.order === 0) {
      word.set(spellings[top.letter], written);
      written += spellings[top.letter].length;
      count++;
    } else if (top.next < images[top.letter].length) {
      open.push({ letter: images[top.letter][top.next++], order: top.order - 1, next: 0, from: written, count });
      continue;
    } else spans.set(key, { from: top.from, to: written, count: count - top.count });
    open.pop();
  }
  return word.subarray(0, written);
}
