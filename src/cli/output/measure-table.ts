import { COLUMNS, type Column, isSearched } from "../../api/analysis-options.js";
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

/** The heading of each column in LaTeX. */
const HEADINGS: Record<Column, string> = {
  length: "$n$",
  sigma: "$\\sigma$",
  delta: "$\\delta$",
  gamma: "$\\gamma$",
  b: "$b$",
  z: "$z$",
  zNoOverlap: "$z_\\mathrm{no}$",
  zEnd: "$z_\\mathrm{end}$",
  z78: "$z_{78}$",
  v: "$v$",
  r: "$r$",
  rReversed: "$\\bar{r}$",
  e: "$e$",
  chi: "$\\chi$",
  g: "$g$",
  repair: "$g_\\mathrm{RePair}$",
  lcpcomp: "lcpcomp",
  lzrr: "LZRR",
  lockstep: "lockstep",
  h0: "$H_0$",
  h1: "$H_1$",
  h2: "$H_2$",
  h3: "$H_3$",
};

function columnsOf(rows: MeasureRow[]): Column[] {
  const taken = rows.find(({ measures }) => measures !== undefined)?.measures ?? {};
  return COLUMNS.filter((column) => column in taken);
}

function cellOf(measures: MeasureResult | undefined, column: Column, dash?: string): string {
  if (measures === undefined) return NO_RESULT;
  const value = Number(measures[column]);
  if (isSearched(column))
    return formatInterval(Number(measures[`${column}AtLeast`]), Number(measures[`${column}AtMost`]), dash);
  const decimals = column === "delta" ? 2 : /^h\d/.test(column) ? 3 : 0;
  return value.toFixed(decimals).replace(/^\d+/, (whole) => formatCount(Number(whole)));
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
