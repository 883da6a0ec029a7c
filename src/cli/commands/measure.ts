import { type MeasureOptions, measure } from "../../api/measure.js";
import type { Measures } from "../../measure/measures.js";
import { formatCount } from "../../support/wording.js";
import type { Invocation } from "../command.js";
import { checkOutput, eachInput, writeOutput } from "../files.js";
import type { InputFlags, JsonFlag } from "../flags.js";
import { formatCsv } from "../output/csv.js";
import { withStatus } from "../output/status-line.js";
import { print, printJson, table } from "../output/terminal.js";

type Row = { file: string } & Partial<Measures>;

export async function run({
  operands,
  flags,
}: Invocation<MeasureOptions & InputFlags & JsonFlag & { csv?: string; force?: boolean }>): Promise<void> {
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
  const cell = (column: string, value: string | number | undefined): string =>
    typeof value !== "number"
      ? String(value)
      : column === "delta"
        ? value.toFixed(2)
        : /^h\d/.test(column)
          ? value.toFixed(3)
          : formatCount(value);
  print(...table([shown, ...rows.map((row) => shown.map((column) => cell(column, row[column])))]));
  print(`${reverse ? "Of the reversed text. " : ""}Parses are in the classic model; only r counts an end marker.`);
}
