import { grammar } from "../../api/grammar.js";
import type { GrammarKind } from "../../grammar/grammar.js";
import { grammarToJson } from "../../grammar/json.js";
import { convertModel } from "../../scheme/convert.js";
import { schemeToJson } from "../../scheme/json.js";
import type { Model } from "../../scheme/scheme.js";
import { plural } from "../../support/wording.js";
import type { Invocation } from "../command.js";
import { checkOutputs, readInput, writeOutput } from "../files.js";
import type { InputFlags, JsonFlag, OutputFlags } from "../flags.js";
import { print, printJson } from "../output/terminal.js";

type Flags = { kind?: GrammarKind; scheme?: string; model?: Model } & InputFlags & OutputFlags & JsonFlag;

export async function run({ operands: [file], flags }: Invocation<Flags>): Promise<void> {
  const { kind = "rlslp", model = "classic", output, force } = flags;
  checkOutputs(flags, [output, flags.scheme], [file]);
  const input = await readInput(file, flags);
  const made = await grammar(input, kind);
  const scheme = model === "classic" ? made.scheme : convertModel(made.scheme, model);
  if (output !== undefined) await writeOutput(flags, grammarToJson(made.grammar));
  if (flags.scheme !== undefined) await writeOutput({ output: flags.scheme, force }, schemeToJson(scheme));
  if (flags.json) return printJson({ kind, length: scheme.length, rules: made.grammar.size, model, size: scheme.size });
  if (output === "-" || flags.scheme === "-") return;
  const where = (path: string | undefined): string => (path === undefined ? "" : `, written to ${path}`);
  print(
    `${input.name}: ${kind === "rlslp" ? "a run-length grammar" : "an internal collage system"} of ${plural(made.grammar.size, "rule")}${where(output)}`,
    `  it gives a ${model} scheme of ${plural(scheme.size, "phrase")}${where(flags.scheme)}`,
  );
}
