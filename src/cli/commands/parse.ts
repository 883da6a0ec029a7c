import { LIMIT_OPTION, METHOD_OPTION, type ParseMethod } from "../../api/analysis-options.js";
import { MODEL_OPTION, THREADS_OPTION } from "../../engine/plan/settings.js";
import type { Model } from "../../scheme/scheme.js";
import { badOption } from "../../support/options.js";
import { plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  flag,
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  type JsonFlag,
  MEMORY_FLAG,
  type OutputFlags,
  outputFlags,
} from "../flags.js";
import { readInput } from "../input.js";
import { checkOutput, writeOutput } from "../output/files.js";
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  method: METHOD_OPTION,
  model: MODEL_OPTION,
  order: flag("for ordered: all positions from the smallest suffix up, or a scheme for the order it induces", {
    value: "FILE",
  }),
  limit: LIMIT_OPTION,
  threads: THREADS_OPTION,
  ...outputFlags("write the scheme here"),
  ...MEMORY_FLAG,
  ...JSON_FLAG,
};

export const EXAMPLES = [
  "parse book.txt --method lex -o lex.json",
  "parse genomes.dna --method lockstep",
  "parse book.txt --method ordered --order book.json",
];

type Flags = { method?: ParseMethod; model?: Model; order?: string; limit?: number; threads?: number } & InputFlags &
  OutputFlags &
  JsonFlag;

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { readOrder } = await import("../order-file.js");
  const { parse } = await import("../../api/parse.js");
  const { schemeToJson } = await import("../../scheme/json.js");

  const { method = flags.order === undefined ? undefined : "ordered", limit, output } = flags;
  if (method === undefined) throw badOption("name a parse with --method; bimacro parse --help lists them");
  checkOutput(flags, ...operands);
  const input = await readInput(operands, flags);
  const order = flags.order === undefined ? undefined : await readOrder(flags.order);
  const scheme = await parse(input, method, { model: flags.model, order, limit, threads: flags.threads });
  const { model, size, length } = scheme;
  if (output !== undefined) await writeOutput(flags, schemeToJson(scheme));
  if (flags.json) printJson({ input: input.name, method, model, size, length, schemeFile: output ?? null });
  else if (output !== "-")
    print(
      `${input.name}: ${plural(size, "phrase")} by ${method} (${model} model)${output === undefined ? "" : `, written to ${output}`}`,
    );
}
