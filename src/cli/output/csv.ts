import { printable } from "../../support/wording.js";

/** A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. */
function cell(value: unknown): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = printable(/^\s*[=+\-@]/.test(value) ? `'${value}` : value);
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function formatCsv<Row>(columns: (keyof Row & string)[], rows: Row[]): string {
  return [columns, ...rows.map((row) => columns.map((column) => row[column]))]
    .map((line) => `${line.map(cell).join(",")}\n`)
    .join("");
}
