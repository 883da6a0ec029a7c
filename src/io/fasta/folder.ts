import { statSync } from "node:fs";
import { basename } from "node:path";
import { BimacroError } from "../../support/errors.js";
import { filesIn, readThrough } from "../read.js";
import { fastaSequences } from "./sequences.js";

const FASTA_NAME = /\.(fa|fas|fasta|fna|faa|ffn|frn|fsa|mfa)(\.(b?gz|bz2|xz|zst|lz4|zip|bmz))?$/i;
const MOST_NAMED = 3;

/**
 * The FASTA files of a folder, without its indexes, annotations and notes. A file that is named or begins like FASTA
 * is kept, so that a damaged genome is an error and is not left out.
 */
export async function fastaFilesIn(folder: string, onWarning: (message: string) => void): Promise<string[]> {
  const [kept, others]: string[][] = [[], []];
  for (const file of filesIn(folder)) (FASTA_NAME.test(file) || (await mayBeFasta(file)) ? kept : others).push(file);
  if (others.length > 0) {
    const names = others.slice(0, MOST_NAMED).map((file) => basename(file));
    const more = others.length > MOST_NAMED ? ` and ${others.length - MOST_NAMED} more` : "";
    onWarning(`passed over what is not FASTA in ${folder}: ${names.join(", ")}${more}`);
  }
  return kept;
}

/** Whether a header comes before the first symbol. A pipe can be read only once, and so is not looked into. */
async function mayBeFasta(file: string): Promise<boolean> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return true;
  try {
    await readThrough(file, (chunks) => fastaSequences(chunks, file, 1, () => undefined), 1, 1);
    return true;
  } catch (error) {
    if (error instanceof BimacroError && error.code === "BAD_FORMAT") return false;
    throw error;
  }
}
