import type { BestOptions } from "../../api/best.js";
import { MODEL_OPTION, SETTINGS } from "../../engine/plan/settings.js";
import { unitField } from "../../support/units.js";
import { plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  type JsonFlag,
  type OutputFlags,
  outputFlags,
  RUNS_FLAG,
} from "../flags.js";
import { readInput } from "../input.js";
import { checkOutput, writeOutput } from "../output/files.js";
import { print, printJson, warn } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  unit: { ...INPUT_FLAGS.unit, otherwise: "that of its runs" },
  ...outputFlags("write the scheme here"),
  model: MODEL_OPTION,
  maxHeight: { ...SETTINGS.maxHeight, help: "take only a scheme of at most this height" },
  ...RUNS_FLAG,
  ...JSON_FLAG,
};

export const EXAMPLES = ["best book.txt -o book.json"];

type Flags = BestOptions & InputFlags & OutputFlags & JsonFlag;

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { best } = await import("../../api/best.js");
  const { schemeToJson } = await import("../../scheme/json.js");

  const { model, maxHeight, unit, runs, output } = flags;
  checkOutput(flags, ...operands);
  const input = await readInput(operands, { ...flags, isMatched: true });
  const { scheme, file: savedFile, ...result } = await best(input, { model, maxHeight, unit, runs });
  for (const warning of result.warnings) warn(warning);
  if (output !== undefined) await writeOutput(flags, schemeToJson(scheme));
  if (flags.json)
    printJson({ input: input.name, ...result, ...unitField(scheme.unit), schemeFile: output ?? savedFile });
  else if (output !== "-")
    print(
      `${input.name}: ${plural(result.size, "phrase")} (${result.model} model${scheme.unit ? `, unit ${scheme.unit}` : ""}${result.height === null ? "" : `, height ${result.height}`}), from run ${result.run}`,
      `  scheme  ${output ?? savedFile}`,
    );
}
