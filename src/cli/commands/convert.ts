import { FORMAT_OPTION } from "../../api/analysis-options.js";
import { MODEL_OPTION } from "../../engine/plan/settings.js";
import type { SchemeFormat } from "../../scheme/formats.js";
import type { Model } from "../../scheme/scheme.js";
import { about } from "../../support/errors.js";
import { requireMemory } from "../../support/memory.js";
import { plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import { JSON_FLAG, type JsonFlag, MEMORY_FLAG, type OutputFlags, outputFlags } from "../flags.js";
import { checkOutput, refuseBinaryOnTerminal, writeOutput } from "../output/files.js";
import { printJson, warn } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  from: { ...FORMAT_OPTION, otherwise: "what the file looks like" },
  to: { ...FORMAT_OPTION, otherwise: "json" },
  model: { ...MODEL_OPTION, otherwise: "the scheme's own" },
  ...outputFlags("write here, not to standard output"),
  ...MEMORY_FLAG,
  ...JSON_FLAG,
};

export const EXAMPLES = ["convert book.json --to tsv", "convert book.json --model terminated -o terminated.json"];

type Flags = { from?: SchemeFormat; to?: SchemeFormat; model?: Model } & OutputFlags & JsonFlag;

export async function run({ operands: [file], flags }: Invocation<Flags>): Promise<void> {
  const { readScheme } = await import("../../api/scheme-files.js");
  const { convertModel } = await import("../../api/schemes.js");
  const { formatScheme, isClassicOnly } = await import("../../scheme/formats.js");
  const { listedBytes } = await import("../../scheme/memory.js");

  const { from, to = "json" } = flags;
  checkOutput({ ...flags, output: flags.output ?? "-" }, file);
  if (to === "lzrr") refuseBinaryOnTerminal(flags);
  const given = await readScheme(file, { format: from });
  const wanted = flags.model ?? (isClassicOnly(to) ? "classic" : given.model);
  const scheme = about(file, () => convertModel(given, wanted));
  const { model, size, length } = scheme;
  requireMemory(`writing ${plural(size, "phrase")}`, listedBytes(size, "file"));
  await writeOutput(flags, formatScheme(scheme, to));
  if (flags.model === undefined && model !== given.model)
    warn(`${to} files hold classic schemes, so this one now has ${plural(size, "phrase")}`);
  if (flags.json) printJson({ format: to, model, size, length, schemeFile: flags.output });
}
