import { KIND_OPTION } from "../../api/analysis-options.js";
import { MODEL_OPTION } from "../../engine/plan/settings.js";
import type { GrammarKind } from "../../grammar/grammar.js";
import type { Model } from "../../scheme/scheme.js";
import { plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  fileFlag,
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  type JsonFlag,
  MEMORY_FLAG,
  type OutputFlags,
  outputFlags,
} from "../flags.js";
import { readInput } from "../input.js";
import { checkOutputs, writeOutput } from "../output/files.js";
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  kind: KIND_OPTION,
  ...outputFlags("write the grammar here"),
  scheme: fileFlag("write the scheme here"),
  model: MODEL_OPTION,
  ...MEMORY_FLAG,
  ...JSON_FLAG,
};

export const EXAMPLES = ["grammar book.txt --kind collage -o rules.json --scheme from-rules.json"];

type Flags = { kind?: GrammarKind; scheme?: string; model?: Model } & InputFlags & OutputFlags & JsonFlag;

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { grammar } = await import("../../api/grammar.js");
  const { grammarToJson } = await import("../../grammar/json.js");
  const { convertModel } = await import("../../api/schemes.js");
  const { schemeToJson } = await import("../../scheme/json.js");

  const { kind = "rlslp", model = "classic", output, force } = flags;
  checkOutputs(flags, [output, flags.scheme], operands);
  const input = await readInput(operands, flags);
  const built = await grammar(input, kind);
  const scheme = model === "classic" ? built.scheme : convertModel(built.scheme, model);
  if (output !== undefined) await writeOutput(flags, grammarToJson(built.grammar));
  if (flags.scheme !== undefined) await writeOutput({ output: flags.scheme, force }, schemeToJson(scheme));
  if (flags.json)
    return printJson({
      input: input.name,
      kind,
      length: scheme.length,
      rules: built.grammar.size,
      model,
      size: scheme.size,
      outputFile: output ?? null,
      schemeFile: flags.scheme ?? null,
    });
  if (output === "-" || flags.scheme === "-") return;
  const writtenTo = (path: string | undefined): string => (path === undefined ? "" : `, written to ${path}`);
  print(
    `${input.name}: ${kind === "rlslp" ? "a run-length grammar" : "an internal collage system"} of ${plural(built.grammar.size, "rule")}${writtenTo(output)}`,
    `  it gives a ${model} scheme of ${plural(scheme.size, "phrase")}${writtenTo(flags.scheme)}`,
  );
}
