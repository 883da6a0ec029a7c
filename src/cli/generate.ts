import { type Family, type GenerateOptions, generate } from "../words/generate.js";
import type { Invocation } from "./command.js";
import { checkOutput, writeText } from "./files.js";
import type { OutputFlags } from "./flags.js";

export async function run({
  operands: [family, order],
  flags,
}: Invocation<GenerateOptions & OutputFlags>): Promise<void> {
  const { output, force, ...options } = flags;
  checkOutput(flags);
  await writeText({ output, force }, generate(family as Family, { ...options, order: order as unknown as number }));
}
