import { statSync } from "node:fs";
import { onFile } from "../io/file-errors.js";
import { readStart } from "../io/read.js";
import { badOption } from "../support/options.js";
import { CSV_START } from "./output/csv.js";

const isNamedCsv = (file: string): boolean => /\.csv$/i.test(file);

/**
 * `--csv` needs no value, so the word after it may have been meant as an input. A file with content is taken for the
 * output only if something says so: `--csv=FILE`, a name that sets it apart from the inputs, or an earlier table in it.
 */
export function checkOptionalCsv(file: string, operands: string[], args: string[]): void {
  if (file === "-" || args.includes(`--csv=${file}`)) return;
  const stats = onFile("write", file, () => statSync(file, { throwIfNoEntry: false }));
  if (!stats?.isFile() || stats.size === 0) return;
  if (isNamedCsv(file) && !operands.some(isNamedCsv)) return;
  if (CSV_START.test(readStart(file, 64).toString("latin1"))) return;
  throw badOption(
    `--csv takes ${file} for its output, but that looks like an input; put --csv last to print the rows, or write --csv=FILE for an output`,
  );
}
