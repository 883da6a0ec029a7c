import { readText } from "../../io/input.js";
import { type Family, type GenerateOptions, generate } from "../../words/generate.js";
import type { Invocation } from "../command.js";
import { checkOutput, writeText } from "../files.js";
import type { OutputFlags } from "../flags.js";

export async function run({
  operands: [family, order],
  flags,
}: Invocation<Omit<GenerateOptions, "base"> & { base?: string } & OutputFlags>): Promise<void> {
  const { output, force, ...options } = flags;
  checkOutput(flags, flags.base);
  const base = flags.base === undefined ? undefined : (await readText(flags.base)).bytes;
  await writeText(
    { output, force },
    generate(family as Family, { ...options, base, order: order as unknown as number }),
  );
}
