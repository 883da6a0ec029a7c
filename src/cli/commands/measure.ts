import { ONLY_OPTION, REVERSE_OPTION } from "../../api/analysis-options.js";
import type { MeasureOptions } from "../../api/measure.js";
import { THREADS_OPTION } from "../../engine/settings.js";
import type { Measures } from "../../measure/measures.js";
import { formatCount } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import { FORCE_FLAG, flag, INPUT_FLAGS, type InputFlags, JSON_FLAG, type JsonFlag } from "../flags.js";
import { eachInput } from "../input.js";
import { formatCsv } from "../output/csv.js";
import { checkOutput, writeOutput } from "../output/files.js";
import { withStatus } from "../output/status-line.js";
import { print, printJson, table } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  only: ONLY_OPTION,
  reverse: REVERSE_OPTION,
  threads: THREADS_OPTION,
  csv: flag("write the table here; - is standard output", { value: "FILE" }),
  force: FORCE_FLAG,
  ...JSON_FLAG,
};

export const EXAMPLES = ["measure book.txt", "measure a.txt b.txt --only z,v,r --csv -"];

type Flags = MeasureOptions & InputFlags & JsonFlag & { csv?: string; force?: boolean };

type Row = { file: string } & Partial<Measures>;

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { measure } = await import("../../api/measure.js");

  const { only, reverse, threads, csv, force, json } = flags;
  checkOutput({ output: csv, force, json }, ...operands);
  const rows: Row[] = [];
  for await (const input of eachInput(operands, flags)) {
    rows.push({
      file: input.name,
      ...(await withStatus("measuring", () => measure(input, { only, reverse, threads }))),
    });
  }
  const columns = Object.keys(rows[0]) as (keyof Row)[];
  if (csv !== undefined) await writeOutput({ output: csv, force }, formatCsv(columns, rows));
  if (json) return printJson(rows);
  if (csv === "-") return;
  const shown = columns.filter((column) => column !== "deltaFraction");
  print(...table([shown, ...rows.map((row) => shown.map((column) => formatCell(column, row[column])))]));
  print(`${reverse ? "Of the reversed text. " : ""}Parses are in the classic model; only r counts an end marker.`);
}

function formatCell(column: string, value: string | number | undefined): string {
  if (typeof value !== "number") return String(value);
  if (column === "delta") return value.toFixed(2);
  const isEntropy = /^h\d/.test(column);
  return isEntropy ? value.toFixed(3) : formatCount(value);
}
