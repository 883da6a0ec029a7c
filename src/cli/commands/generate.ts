import { readText } from "../../io/input.js";
import { badOption, expected, words } from "../../support/options.js";
import { checkLength } from "../../support/text.js";
import { type Family, GENERATE_OPTIONS, type GenerateOptions, generate } from "../../words/generate.js";
import type { FlagSpec, Invocation } from "../command.js";
import { type OutputFlags, outputFlags } from "../flags.js";
import { checkOutput, writeText } from "../output/files.js";
import { warn } from "../output/terminal.js";

// The order is an operand, not a flag.
const { order: _order, ...OPTIONS_WITHOUT_ORDER } = GENERATE_OPTIONS;

export const FLAGS: Record<string, FlagSpec> = {
  ...OPTIONS_WITHOUT_ORDER,
  base: { ...GENERATE_OPTIONS.base, read: words },
  ...outputFlags("write the text here, not to standard output"),
};

export const EXAMPLES = [
  "generate fibonacci 13",
  "generate morphism 1..8 --rules a:ab,b:aa -o words.txt",
  "generate planted --length 5000 --symbols 40 --seed 7 -o planted.txt",
];

const [LINE_FEED, RETURN] = [0x0a, 0x0d];
const LINE_END = Uint8Array.of(LINE_FEED);

type Flags = Omit<GenerateOptions, "base"> & { base?: string } & OutputFlags;

export async function run({ operands: [family, order], flags }: Invocation<Flags>): Promise<void> {
  const { output, force, ...options } = flags;
  checkOutput(flags, flags.base);
  const base = flags.base === undefined ? undefined : (await readText(flags.base, { onWarning: warn })).bytes;
  // `generate` checks the family and the order, and takes the order as a string of digits too.
  const wordOf = (own: unknown): Uint8Array => generate(family as Family, { ...options, base, order: own as number });
  await writeText({ output, force }, order?.includes("..") ? linesOf(order, wordOf) : wordOf(order));
}

/** A word a line, for each order of a range FROM..TO. */
function linesOf(range: string, wordOf: (order: number) => Uint8Array): Uint8Array {
  const [from, to, ...more] = range.split("..").map((end) => GENERATE_OPTIONS.order.read(end, "each end of the range"));
  if (from > to || more.length > 0) throw expected("a range of orders", "FROM..TO, with the lower order first", range);
  const lines: Uint8Array[] = [];
  // The longest word comes first, so that one that is too long is refused at once.
  for (let order = to, length = 0; order >= from; order--) {
    const word = wordOf(order);
    if (word.includes(LINE_FEED) || word.includes(RETURN))
      throw badOption(`the word of order ${order} holds a line end, so it cannot be a line; generate it by itself`);
    length += word.length + 1;
    checkLength(length);
    lines.push(LINE_END, word);
  }
  return Buffer.concat(lines.reverse());
}
