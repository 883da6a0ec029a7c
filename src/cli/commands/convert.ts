import { readScheme } from "../../api/scheme-files.js";
import { convertModel } from "../../scheme/convert.js";
import { formatScheme, isClassicOnly, type SchemeFormat } from "../../scheme/formats.js";
import type { Model } from "../../scheme/scheme.js";
import { about } from "../../support/errors.js";
import { plural } from "../../support/wording.js";
import type { Invocation } from "../command.js";
import { checkOutput, refuseTerminal, writeOutput } from "../files.js";
import type { JsonFlag, OutputFlags } from "../flags.js";
import { printJson, warn } from "../output/terminal.js";

export async function run({
  operands: [file],
  flags,
}: Invocation<{ from?: SchemeFormat; to?: SchemeFormat; model?: Model } & OutputFlags & JsonFlag>): Promise<void> {
  const { from, to = "json" } = flags;
  checkOutput({ ...flags, output: flags.output ?? "-" }, file);
  if (to === "lzrr") refuseTerminal(flags);
  const given = await readScheme(file, { format: from });
  const scheme = about(file, () => convertModel(given, flags.model ?? (isClassicOnly(to) ? "classic" : given.model)));
  const { model, size, length } = scheme;
  await writeOutput(flags, formatScheme(scheme, to));
  if (flags.model === undefined && model !== given.model)
    warn(`${to} files hold classic schemes, so this one now has ${plural(size, "phrase")}`);
  if (flags.json) printJson({ format: to, model, size, length });
}
