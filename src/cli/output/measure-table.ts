import type { MeasureResult } from "../../api/measure.js";
import { formatCount, formatInterval } from "../../support/wording.js";
import { typewritten } from "./latex.js";
import { NO_RESULT, table } from "./terminal.js";

/** A row's measures, after the cells that say which text it is. */
export interface MeasureRow {
  labels: string[];
  /** Undefined for a line that was not reached. */
  measures: MeasureResult | undefined;
}

/** The columns that a table shows, each with its heading in LaTeX. */
const HEADINGS: Partial<Record<keyof MeasureResult, string>> = {
  length: "$n$",
  sigma: "$\\sigma$",
  delta: "$\\delta$",
  b: "$b$",
  z: "$z$",
  zNoOverlap: "$z_\\mathrm{no}$",
  v: "$v$",
  r: "$r$",
  lcpcomp: "lcpcomp",
  lzrr: "LZRR",
  lockstep: "lockstep",
  h0: "$H_0$",
  h1: "$H_1$",
  h2: "$H_2$",
  h3: "$H_3$",
};

function columnsOf(rows: MeasureRow[]): (keyof MeasureResult)[] {
  const taken = rows.find(({ measures }) => measures !== undefined)?.measures ?? {};
  return (Object.keys(HEADINGS) as (keyof MeasureResult)[]).filter((column) => column in taken);
}

function cellOf(measures: MeasureResult | undefined, column: keyof MeasureResult, dash?: string): string {
  if (measures === undefined) return NO_RESULT;
  const value = Number(measures[column]);
  if (column === "b") return formatInterval(Number(measures.bAtLeast), Number(measures.bAtMost), dash);
  if (column === "delta") return value.toFixed(2);
  return /^h\d/.test(column) ? value.toFixed(3) : formatCount(value);
}

export function measureTable(labelHeadings: string[], rows: MeasureRow[]): string[] {
  const columns = columnsOf(rows);
  const body = rows.map(({ labels, measures }) => [...labels, ...columns.map((column) => cellOf(measures, column))]);
  return table([[...labelHeadings, ...columns], ...body], [labelHeadings.length - 1]);
}

/** A `tabular` that needs no package. */
export function latexTable(labelHeadings: string[], rows: MeasureRow[]): string[] {
  const columns = columnsOf(rows);
  const line = (cells: unknown[]): string => `${cells.join(" & ")} \\\\`;
  return [
    `\\begin{tabular}{${"l".repeat(labelHeadings.length)}${"r".repeat(columns.length)}}`,
    "\\hline",
    line([...labelHeadings, ...columns.map((column) => HEADINGS[column])]),
    "\\hline",
    ...rows.map(({ labels, measures }) =>
      line([...labels.map(typewritten), ...columns.map((column) => cellOf(measures, column, "--"))]),
    ),
    "\\hline",
    "\\end{tabular}",
  ];
}
