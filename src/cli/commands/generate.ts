import { readText } from "../../io/input.js";
import { words } from "../../support/options.js";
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
  "generate planted --length 5000 --symbols 40 --seed 7 -o planted.txt",
];

type Flags = Omit<GenerateOptions, "base"> & { base?: string } & OutputFlags;

export async function run({ operands: [family, order], flags }: Invocation<Flags>): Promise<void> {
  const { output, force, ...options } = flags;
  checkOutput(flags, flags.base);
  const base = flags.base === undefined ? undefined : (await readText(flags.base, { onWarning: warn })).bytes;
  // `generate` checks the family and the order, and takes the order as a string of digits too.
  const text = generate(family as Family, { ...options, base, order: order as unknown as number });
  await writeText({ output, force }, text);
}
