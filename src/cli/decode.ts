import { readScheme } from "../lab/scheme-files.js";
import { decode } from "../scheme/validate.js";
import { about } from "../support/errors.js";
import type { Invocation } from "./command.js";
import { checkOutput, writeText } from "./files.js";
import type { OutputFlags } from "./flags.js";

export async function run({ operands: [file], flags }: Invocation<OutputFlags>): Promise<void> {
  checkOutput(flags, file);
  const scheme = await readScheme(file);
  await writeText(
    flags,
    about(file, () => decode(scheme)),
  );
}
