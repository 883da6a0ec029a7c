import { KIND_OPTION } from "../../api/analysis-options.js";
import type { GrammarOptions } from "../../api/grammar.js";
import { DEFAULT_SECONDS, MODEL_OPTION, SETTINGS, THREADS_OPTION } from "../../engine/plan/settings.js";
import type { GrammarKind } from "../../grammar/grammar.js";
import type { Model } from "../../scheme/scheme.js";
import { formatInterval, plural } from "../../support/wording.js";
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
  TIME_FLAG,
} from "../flags.js";
import { readInput } from "../input.js";
import { catchInterrupts } from "../interrupt.js";
import { checkOutputs, writeOutput } from "../output/files.js";
import { withStatus } from "../output/status-line.js";
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  kind: KIND_OPTION,
  ...outputFlags("write the grammar here"),
  scheme: fileFlag("write the scheme here"),
  model: MODEL_OPTION,
  time: { ...TIME_FLAG, help: "for smallest: time for the whole command", otherwise: `${DEFAULT_SECONDS}` },
  seed: { ...SETTINGS.seed, help: "for smallest: seed of the random stream" },
  threads: { ...THREADS_OPTION, otherwise: "2" },
  ...MEMORY_FLAG,
  ...JSON_FLAG,
};

export const EXAMPLES = [
  "grammar book.txt --kind smallest --time 30",
  "grammar book.txt --kind collage -o rules.json --scheme from-rules.json",
];

const KIND_LABELS: Record<GrammarKind, string> = {
  rlslp: "a run-length grammar",
  collage: "an internal collage system",
  repair: "RePair's grammar",
  smallest: "a straight-line program",
};

type Flags = GrammarOptions & { kind?: GrammarKind; scheme?: string; model?: Model } & InputFlags &
  OutputFlags &
  JsonFlag;

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { grammar } = await import("../../api/grammar.js");
  const { grammarToJson } = await import("../../grammar/json.js");
  const { convertModel } = await import("../../api/schemes.js");
  const { schemeToJson } = await import("../../scheme/json.js");

  const { kind = "rlslp", model = "classic", time, seed, threads, output, force } = flags;
  checkOutputs(flags, [output, flags.scheme], operands);
  const input = await readInput(operands, flags);
  const options = { time, seed, threads, elapsed: process.uptime() };
  const smallest =
    kind === "smallest"
      ? await withStatus("looking for a smallest grammar", () =>
          grammar(input, kind, { ...options, signal: catchInterrupts() }),
        )
      : undefined;
  const built = smallest ?? (await grammar(input, kind));
  const scheme = model === "classic" ? built.scheme : convertModel(built.scheme, model);
  if (output !== undefined) await writeOutput(flags, grammarToJson(built.grammar));
  if (flags.scheme !== undefined) await writeOutput({ output: flags.scheme, force }, schemeToJson(scheme));
  if (flags.json)
    return printJson({
      input: input.name,
      kind,
      length: scheme.length,
      rules: built.grammar.size,
      ...(smallest && { lowerBound: smallest.lowerBound, optimal: smallest.optimal }),
      model,
      size: scheme.size,
      outputFile: output ?? null,
      schemeFile: flags.scheme ?? null,
    });
  if (output === "-" || flags.scheme === "-") return;
  const writtenTo = (path: string | undefined): string => (path === undefined ? "" : `, written to ${path}`);
  print(
    `${input.name}: ${KIND_LABELS[kind]} of ${plural(built.grammar.size, "rule")}${writtenTo(output)}`,
    smallest === undefined
      ? []
      : `  g ${smallest.optimal ? "=" : "is"} ${formatInterval(smallest.lowerBound, built.grammar.size)}: none has fewer than ${plural(smallest.lowerBound, "rule")}`,
    `  it gives a ${model} scheme of ${plural(scheme.size, "phrase")}${writtenTo(flags.scheme)}`,
  );
}
