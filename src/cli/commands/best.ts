import { type BestOptions, best } from "../../api/best.js";
import { schemeToJson } from "../../scheme/json.js";
import { plural } from "../../support/wording.js";
import type { Invocation } from "../command.js";
import { checkOutput, readInput, writeOutput } from "../files.js";
import type { InputFlags, JsonFlag, OutputFlags } from "../flags.js";
import { print, printJson, warn } from "../output/terminal.js";

export async function run({
  operands: [file],
  flags,
}: Invocation<BestOptions & InputFlags & OutputFlags & JsonFlag>): Promise<void> {
  const { model, runs, output } = flags;
  checkOutput(flags, file);
  const input = await readInput(file, flags);
  const { scheme, file: kept, ...result } = await best(input, { model, runs });
  for (const warning of result.warnings) warn(warning);
  if (output !== undefined) await writeOutput(flags, schemeToJson(scheme));
  if (flags.json) printJson({ ...result, schemeFile: output ?? kept });
  else if (output !== "-")
    print(
      `${input.name}: ${plural(result.size, "phrase")} (${result.model} model), from run ${result.run}`,
      `  scheme  ${output ?? kept}`,
    );
}
