import fc from "fast-check";
import { compress, parse } from "../../src/index.js";
import { splitFasta } from "../../src/io/fasta/split.js";
import { Random } from "../../src/support/random.js";
import { bytes, latin, strains } from "../texts.js";

/** Packs LZ77 of the bases, which needs no threads. */
export async function packed(file) {
  const scheme = await parse(splitFasta(file, "text").bases, "lz77");
  return (await compress(file, { fasta: true, scheme, maxHeight: 1000 })).data;
}

export const wrapped = (bases, width, end = "\n") => bases.replace(new RegExp(`.{1,${width}}`, "g"), `$&${end}`);

/** Related genomes with stretches of lower case and of N, in lines that samtools can index. */
export function genomes(seed, length = 700) {
  const random = new Random(seed);
  const all = latin(strains(length, 6, seed)).replace(/./gs, (letter) =>
    "ACGT".includes(letter) ? letter : "ACGT"[letter.charCodeAt(0) % 4],
  );
  const end = random.chance(0.3) ? "\r\n" : "\n";
  const names = ["chr1", "chr1:2-5", "HLA-A*01:01", "HG002#1#chr2", "gi|12|ref|NC_1.1|", "α"];
  const records = names.map((name, at) => {
    const bases = all
      .substr(at * length, 1 + random.below(length))
      .replace(/.{1,40}/g, (part) => [part.toLowerCase(), "N".repeat(part.length)][random.below(8)] ?? part);
    return { name, bases };
  });
  const text = records.map(
    ({ name, bases }) => `>${name} strain ${seed}${end}${wrapped(bases, 1 + random.below(90), end)}`,
  );
  return { records, file: Buffer.from(text.join("")) };
}

const anyHeader = fc.uint8Array({ maxLength: 6 }).map((each) => `>${latin(each).replaceAll("\n", "\r")}x`);
const anyLine = fc.oneof(
  { arbitrary: fc.constantFrom("ACGT", "ACGT", "acgt", "AC", "NNNNNNNNNNNNNNNNNNNNNNNNNNNNNN"), weight: 6 },
  fc.string({ unit: fc.constantFrom(..."ACGTacgtnU*-. \t"), maxLength: 12 }),
  fc.constantFrom("", "; a comment > with \xff", "AC;GT", "\x1a"),
  anyHeader,
);

/** Any FASTA file, however untidy. */
export const anyFasta = fc
  .tuple(
    fc.constantFrom("", "", "\xef\xbb\xbf", "\n\n", ";first\n"),
    anyHeader,
    fc.array(fc.tuple(fc.constantFrom("\n", "\n", "\n", "\r\n"), anyLine), { maxLength: 40, size: "max" }),
    fc.constantFrom("\n", "\r\n", "", "\n\n"),
  )
  .map(([start, header, lines, end]) => bytes(start + header + lines.flat().join("") + end));
