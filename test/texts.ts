import fc from "fast-check";
import { Random } from "../src/support/random.js";
import { generate } from "../src/words/generate.js";

export const MODELS = ["classic", "terminated"] as const;

export const bytes = (text: string) => Uint8Array.from(Buffer.from(text, "latin1"));
export const latin = (text) => Buffer.from(text).toString("latin1");

/** Every string over `alphabet` of up to `longest` letters. */
export function allStrings(alphabet: string, longest: number) {
  const strings = [""];
  for (let at = 0; strings[at].length < longest; at++) strings.push(...[...alphabet].map((c) => strings[at] + c));
  return strings.map(bytes);
}

export function randomBytes(length: number, alphabet = 256, seed = 1) {
  const random = new Random(seed);
  return Uint8Array.from({ length }, () => random.below(alphabet));
}

/** Words drawn from a small vocabulary, which the search treats much as it does prose. */
export function babble(length: number, seed = 1) {
  const random = new Random(seed);
  const letter = () => "etaoinshrdlu"[random.below(1 + random.below(12))];
  const words = Array.from({ length: 300 }, () => Array.from({ length: 2 + random.below(7) }, letter).join(""));
  let text = "";
  while (text.length < length) text += `${words[random.below(1 + random.below(words.length))]} `;
  return bytes(text.slice(0, length));
}

/** The texts that every parse, grammar and codec has to get through. */
export const EDGE_TEXTS = Object.entries({
  empty: bytes(""),
  "one byte": bytes("x"),
  "one zero": bytes("\0"),
  "two equal": bytes("aa"),
  "zeros and 255s": bytes("\0\xff\0\0\xff\xff\0\xff\0\0"),
  run: bytes("a".repeat(700)),
  periodic: bytes(`${"ab".repeat(200)}c${"ab".repeat(150)}d${"ba".repeat(170)}`),
  "all bytes": Uint8Array.from({ length: 512 }, (_, i) => (i < 256 ? i : 511 - i)),
  fibonacci: generate("fibonacci", { order: 15 }),
  "thue-morse": generate("thue-morse", { order: 9 }),
  random: randomBytes(900),
  dna: randomBytes(1500, 4),
  babble: babble(3000),
  versions: bytes(
    [0, 1, 2, 3].map((v) => latin(babble(400)).replace(/t(?=a)/g, (c, at) => (at % 4 < v ? "T" : c))).join(""),
  ),
});

/** Short texts with plenty of repeats, runs and both extreme bytes. */
export const anyText = fc
  .tuple(
    fc.array(fc.constantFrom(0, 97, 97, 98, 255), { maxLength: 12 }),
    fc.array(fc.tuple(fc.nat(), fc.nat(40), fc.constantFrom(97, 98, 99)), { maxLength: 8 }),
  )
  .map(([text, copies]) => {
    const grown = [...text];
    for (const [from, length, symbol] of copies) {
      for (let i = 0, at = from % (grown.length || 1); i < length && grown.length > 0; i++) grown.push(grown[at++]);
      grown.push(symbol);
    }
    return Uint8Array.from(grown);
  });

export const anyModel = fc.constantFrom(...MODELS);

/** Revisions of some prose, each with a few words put in, taken out or changed. */
export function history(length: number, revisions: number, seed = 1) {
  const random = new Random(seed);
  const words = latin(babble(length, seed)).split(" ");
  const fresh = latin(babble(2000, seed + 1)).split(" ");
  const revise = () => {
    for (let edits = 1 + random.below(3); edits > 0; edits--) {
      const added = Array.from({ length: random.below(4) }, () => fresh[random.below(fresh.length)]);
      words.splice(random.below(words.length), random.below(3), ...added);
    }
    return words.join(" ");
  };
  return bytes(Array.from({ length: revisions }, revise).join("\n"));
}

/** Genomes that each descend from a random earlier one, with a few letters changed, in a random order. */
export function pangenome(length: number, count: number, seed = 1) {
  const random = new Random(seed);
  const genomes = [randomBytes(length, 4, seed)];
  while (genomes.length < count) {
    const child = genomes[random.below(genomes.length)].slice();
    for (let changes = 1 + random.below(4); changes > 0; changes--) child[random.below(length)] = random.below(4);
    genomes.splice(random.below(genomes.length + 1), 0, child);
  }
  return Uint8Array.from(Buffer.concat(genomes), (base) => "ACGT".charCodeAt(base));
}

/** Genomes that each differ from one ancestor in about a letter of a hundred. */
export function strains(length: number, count: number, seed = 1) {
  const [random, ancestor] = [new Random(seed), randomBytes(length, 4, seed)];
  const strain = () => ancestor.map((base) => (random.chance(0.01) ? random.below(4) : base));
  return Uint8Array.from(Buffer.concat(Array.from({ length: count }, strain)), (base) => "ACGT".charCodeAt(base));
}
