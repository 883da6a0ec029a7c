import { decode } from "../scheme/validate.js";
import { badOption, integer, type OptionTable, oneOf, readOptions, real, toggle, words } from "../support/options.js";
import { type ByteInput, bytesOf, checkLength, MAX_TEXT_LENGTH, requireBytes, textOf } from "../support/text.js";
import { editedCopies, lemma29 } from "./edited.js";
import { alphabetOf, deBruijn, fixedPoint, lemma41, paperfolding, sumOfPrevious } from "./families.js";
import { morphicLengths, morphicWord, readMorphism } from "./morphism.js";
import { plantScheme } from "./planted.js";

export interface GenerateOptions {
  order?: number;
  /** The length of a planted text; for the other families, a prefix of the word. */
  length?: number;
  symbols?: number;
  seed?: number;
  /** For `morphism`, which applies them `order` times to the letter of the first: rules such as "a:ab,b:a". */
  rules?: string;
  /** For `copies`, of which `order` says how many: what to copy, how often a position is edited, and whether edits add up. */
  base?: ByteInput;
  rate?: number;
  cumulative?: boolean;
}

interface WordFamily {
  leastOrder: number;
  length(order: number, symbols: number): number;
  /** At least the first `length` letters of the word. */
  make(length: number, order: number, symbols: number): Uint8Array;
}

const WORDS = {
  fibonacci: {
    leastOrder: 1,
    length: (order) => sumOfPrevious([1, 1], order),
    make: (length, order) => (order === 1 ? Uint8Array.of(0x62) : fixedPoint(["ab", "a"], length)),
  },
  "thue-morse": { leastOrder: 0, length: (order) => 2 ** order, make: (length) => fixedPoint(["ab", "ba"], length) },
  "period-doubling": {
    leastOrder: 0,
    length: (order) => 2 ** order,
    make: (length) => fixedPoint(["ab", "aa"], length),
  },
  paperfolding: { leastOrder: 1, length: (order) => 2 ** order - 1, make: paperfolding },
  tribonacci: {
    leastOrder: 0,
    length: (order) => sumOfPrevious([1, 2, 4], order + 1),
    make: (length) => fixedPoint(["ab", "ac", "a"], length),
  },
  "de-bruijn": {
    leastOrder: 1,
    length: (order, symbols) => symbols ** order + order - 1,
    make: (_length, order, symbols) => deBruijn(order, alphabetOf(symbols)),
  },
  "lemma-29": {
    leastOrder: 2,
    length: (order) => 3 * order * order,
    make: (_length, order) => lemma29(integer(2, 254)(order, "the order of lemma-29")),
  },
  "lemma-4.1": {
    leastOrder: 1,
    length: (order) => 1 + order + 2 ** order + (order * (order + 3)) / 2,
    make: (_length, order) => lemma41(order),
  },
} satisfies Record<string, WordFamily>;

export type Family = keyof typeof WORDS | "morphism" | "planted" | "copies";
export const FAMILIES = [...Object.keys(WORDS), "morphism", "planted", "copies"] as Family[];

const DEFAULT_RATE = 0.001;
const MOST_ORDER = 1_000_000;

export const GENERATE_OPTIONS: OptionTable<GenerateOptions> = {
  order: { value: "K", read: integer(0, MOST_ORDER), help: "which word of the family" },
  length: { value: "N", read: integer(0, MAX_TEXT_LENGTH), help: "letters of a planted text, or of a word's prefix" },
  symbols: {
    value: "D",
    read: integer(1, 257),
    help: "planted: the optimum, end marker included; de-bruijn: the size of the alphabet",
  },
  seed: { value: "N", read: integer(0), help: "seed of a random text", otherwise: "1" },
  rules: { value: "LIST", read: words, help: "morphism: the image of each letter, such as a:ab,b:aa" },
  base: {
    value: "FILE",
    read: (value) => requireBytes(textOf(value as ByteInput), "the base"),
    help: "copies: the text to copy",
  },
  rate: {
    value: "P",
    read: real(0, 1),
    help: "copies: the share of positions edited in each",
    otherwise: `${DEFAULT_RATE}`,
  },
  cumulative: { read: toggle, help: "copies: edit the previous copy, not the base" },
};

/** A word of a family, or a planted text whose smallest terminated scheme has `symbols` phrases. */
export function generate(family: Family, given: GenerateOptions = {}): Uint8Array {
  const name = oneOf(FAMILIES)(family, "the family");
  const options = readOptions(GENERATE_OPTIONS, given);
  const takes = (...keys: (keyof GenerateOptions)[]): void => {
    const unused = Object.keys(options).find((key) => !keys.includes(key as keyof GenerateOptions));
    if (unused !== undefined) throw badOption(`${name} takes no ${unused}`);
  };
  if (name === "planted") {
    takes("length", "symbols", "seed");
    return planted(options);
  }
  if (name === "copies") {
    takes("order", "base", "rate", "cumulative", "seed");
    return copies(options);
  }
  if (name === "morphism") {
    takes("order", "length", "rules", "seed");
    return morphic(options);
  }
  takes("order", "length", "seed", ...(name === "de-bruijn" ? (["symbols"] as const) : []));
  return word(name, WORDS[name], options);
}

function planted({ length, symbols, seed = 1 }: GenerateOptions): Uint8Array {
  if (length === undefined || symbols === undefined) throw badOption("planted needs a length and a number of symbols");
  integer(Math.min(2, length + 1), Math.min(257, length + 1))(symbols, `for ${length} letters, the number of symbols`);
  return decode(plantScheme(length, symbols, seed)) as Uint8Array;
}

function copies({ order, base, rate = DEFAULT_RATE, cumulative = false, seed = 1 }: GenerateOptions): Uint8Array {
  if (order === undefined || order < 1 || base === undefined)
    throw badOption("copies needs a base, and the number of copies for its order");
  const bytes = bytesOf(base);
  checkLength(order * bytes.length);
  return editedCopies(bytes, { copies: order, rate, cumulative, seed });
}

function morphic({ rules, order, length }: GenerateOptions): Uint8Array {
  if (rules === undefined || (order ?? length) === undefined)
    throw badOption("morphism needs rules such as a:ab,b:aa, and an order or a length");
  const morphism = readMorphism(rules, "the morphism");
  const lengths = morphicLengths(morphism, order ?? MOST_ORDER, order === undefined ? length : undefined);
  const [chosen, whole] = [lengths.length - 1, lengths[lengths.length - 1]];
  if (length !== undefined && length > whole) throw badOption(`morphism ${chosen} has only ${whole} letters`);
  return morphicWord(morphism, chosen, length ?? whole);
}

function word(name: string, family: WordFamily, { order, length, symbols = 2 }: GenerateOptions): Uint8Array {
  integer(2, 256)(symbols, "the number of symbols");
  let chosen = order ?? Math.max(2, family.leastOrder);
  if (order === undefined) {
    if (length === undefined) throw badOption(`${name} needs an order or a length`);
    while (family.length(chosen, symbols) < length) chosen++;
  }
  integer(family.leastOrder)(chosen, `the order of ${name}`);
  const whole = family.length(chosen, symbols);
  if (length !== undefined && length > whole) throw badOption(`${name} ${chosen} has only ${whole} letters`);
  checkLength(name === "de-bruijn" || name === "lemma-4.1" ? whole : (length ?? whole));
  return family.make(length ?? whole, chosen, symbols).subarray(0, length);
}
