import { escapeBytes } from "../../support/wording.js";

/** How the CSV of `measure` and of `--lines` begins. */
export const CSV_START = /^(file\r?\n|file,(line,text,)?length\b|input,line,text,)/;

/** A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. One that is there gets another. */
function cell(value: unknown): string {
  if (typeof value !== "string" && !Buffer.isBuffer(value)) return String(value ?? "");
  const text = escapeBytes(typeof value === "string" ? Buffer.from(value) : value).replace(/^(?=\s*[=+\-@]|')/, "'");
  return /[",;]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Strings and buffers are written so that their bytes can be recovered. */
export function formatCsv<Row>(columns: (keyof Row & string)[], rows: Row[]): string {
  return [columns, ...rows.map((row) => columns.map((column) => row[column]))]
    .map((line) => `${line.map(cell).join(",")}\n`)
    .join("");
}
