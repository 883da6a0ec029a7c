import type { ParseMethod } from "../../api/analysis-options.js";
import { type Order, parse } from "../../api/parse.js";
import { toUtf8 } from "../../io/encoding.js";
import { badFormat } from "../../io/json-rows.js";
import { readBytes } from "../../io/read.js";
import { parseScheme } from "../../scheme/formats.js";
import { schemeToJson } from "../../scheme/json.js";
import type { Model } from "../../scheme/scheme.js";
import { about } from "../../support/errors.js";
import { IntList } from "../../support/int-list.js";
import { badOption } from "../../support/options.js";
import { plural, quote } from "../../support/wording.js";
import type { Invocation } from "../command.js";
import { checkOutput, readInput, writeOutput } from "../files.js";
import type { InputFlags, JsonFlag, OutputFlags } from "../flags.js";
import { print, printJson } from "../output/terminal.js";

type Flags = { method?: ParseMethod; model?: Model; order?: string; limit?: number } & InputFlags &
  OutputFlags &
  JsonFlag;

const MAX_ORDER_BYTES = 500_000_000;

export async function run({ operands: [file], flags }: Invocation<Flags>): Promise<void> {
  const { method = flags.order === undefined ? undefined : "ordered", limit, output } = flags;
  if (method === undefined) throw badOption("name a parse with --method; bimacro parse --help lists them");
  checkOutput(flags, file);
  const input = await readInput(file, flags);
  const order = flags.order === undefined ? undefined : await readOrder(flags.order);
  const scheme = await parse(input, method, { model: flags.model, order, limit });
  const { model, size, length } = scheme;
  if (output !== undefined) await writeOutput(flags, schemeToJson(scheme));
  if (flags.json) printJson({ method, model, size, length });
  else if (output !== "-")
    print(
      `${input.name}: ${plural(size, "phrase")} by ${method} (${model} model)${output === undefined ? "" : `, written to ${output}`}`,
    );
}

/** A scheme file, or positions parted by spaces, line ends or commas, in brackets or not. */
async function readOrder(file: string): Promise<Order> {
  const bytes = await readBytes(file, MAX_ORDER_BYTES);
  return about(file, () => {
    const text = toUtf8(bytes).toString();
    if (!/^[\s[]*([\d\]]|$)/.test(text)) return parseScheme(bytes);
    const positions = new IntList();
    for (const [word] of text.matchAll(/[^\s,[\]]+/g)) {
      if (!/^\d{1,9}$/.test(word)) throw badFormat(`${quote(word)} is not a position`);
      positions.push(Number(word));
    }
    return positions.view();
  });
}
