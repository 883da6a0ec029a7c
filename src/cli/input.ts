import { accessSync, constants } from "node:fs";
import { onFile } from "../io/file-errors.js";
import { type NamedText, readText } from "../io/input.js";
import { sniff, type Wrapping } from "../io/sniff.js";
import { badOption } from "../support/options.js";
import type { InputFlags } from "./flags.js";
import { warn } from "./output/terminal.js";

/** What to suggest when an input looks like a container or an encoding of the text that was meant. */
const UNWRAPPING_HINTS: Record<Wrapping, string> = {
  gzip: "for what it holds, pipe gzip -dc into the input -, or give --fasta if it holds FASTA",
  xz: "for what it holds, pipe xz -dc into the input -",
  FASTA: "for its sequences alone, give --fasta",
  "UTF-16": "for its characters as UTF-8, pipe iconv -f UTF-16 -t UTF-8 into the input -",
};

/** The text of a file, of standard input for `-`, or of `--text`. */
export async function readInput(file: string | undefined, { text, fasta }: InputFlags): Promise<NamedText> {
  if (file !== undefined && text !== undefined) throw badOption("give either a file or --text, not both");
  if (text !== undefined && fasta) throw badOption("--fasta is for files and standard input, not for --text");
  if (text !== undefined) return { bytes: Buffer.from(text), name: "text" };
  if (file === undefined) throw badOption("name an input: a file, - for standard input, or --text STRING");
  const input = await readText(file, { fasta });
  const wrapping = fasta ? undefined : sniff(input.bytes);
  if (wrapping !== undefined)
    warn(`${input.name} starts like ${wrapping}, and is taken byte for byte as it is; ${UNWRAPPING_HINTS[wrapping]}`);
  return input;
}

/** Yields the inputs one at a time, after checking that every file can be read. With no file it yields `--text`. */
export async function* eachInput(files: string[], flags: InputFlags): AsyncIterable<NamedText> {
  if (files.filter((file) => file === "-").length > 1) throw badOption("standard input can be read only once");
  for (const file of files) if (file !== "-") onFile("read", file, () => accessSync(file, constants.R_OK));
  for (const file of files.length > 0 ? files : [undefined]) yield await readInput(file, flags);
}

export async function readInputs(files: string[], flags: InputFlags): Promise<NamedText[]> {
  const inputs: NamedText[] = [];
  for await (const input of eachInput(files, flags)) inputs.push(input);
  return inputs;
}
