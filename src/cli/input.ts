import { accessSync, constants } from "node:fs";
import { onFile } from "../io/file-errors.js";
import { type NamedText, readText } from "../io/input.js";
import type { LineText } from "../io/lines.js";
import { linesOf, readLines } from "../io/lines.js";
import { isRegularFile } from "../io/read.js";
import { shaped, shapeOf } from "../io/shape.js";
import { badOption } from "../support/options.js";
import type { InputFlags } from "./flags.js";
import { warn } from "./output/terminal.js";

/** A longer line is no word that someone has typed, and one symbol more makes little difference to it. */
const LONGEST_HINTED = 2 ** 16;

/** The one text of a command: a file, standard input for `-`, `--text`, or several of them with `--join`. */
export async function readInput(files: string[], flags: InputFlags): Promise<NamedText> {
  const count = Math.max(files.length, flags.text?.length ?? 0);
  if (count > 1 && !flags.join)
    throw badOption(
      `this command takes one text, not ${count}${flags.text ? " with --text" : ""}; --join makes one of them`,
    );
  return (await readInputs(files, flags))[0];
}

export async function readInputs(files: string[], flags: InputFlags): Promise<NamedText[]> {
  const inputs: NamedText[] = [];
  for await (const input of eachInput(files, flags)) inputs.push(input);
  return inputs;
}

/** Yields the texts one at a time, after checking that every file can be read. */
export async function* eachInput(files: string[], flags: InputFlags): AsyncIterable<NamedText> {
  checkInputs(files, flags);
  for (const { bytes, name } of typedTexts(flags)) yield { bytes: shaped(bytes, flags), name };
  for (const source of flags.join && files.length > 0 ? [files] : files) {
    const input = await readText(source, { ...shapeOf(flags), onWarning: warn });
    if (input.prefix === undefined) hintAtLineEnd(input);
    yield input;
  }
}

/** The lines of all inputs, for `--lines`. */
export async function readInputLines(files: string[], flags: InputFlags): Promise<LineText[]> {
  if (flags.join || flags.fasta)
    throw badOption(`--lines takes the lines as they are, without --${flags.join ? "join" : "fasta"}`);
  checkInputs(files, flags);
  const lists = typedTexts(flags).map((text) => linesOf(text, flags));
  for (const file of files) lists.push(await readLines(file, { ...shapeOf(flags), onWarning: warn }));
  return lists.flat();
}

function checkInputs(files: string[], { text, fasta, join }: InputFlags): void {
  if (text !== undefined && files.length > 0) throw badOption("give either a file or --text, not both");
  if (text !== undefined && fasta) throw badOption("--fasta is for files and standard input, not for --text");
  if (text === undefined && files.length === 0)
    throw badOption("name an input: a file, - for standard input, or --text STRING");
  if (files.indexOf("-") !== files.lastIndexOf("-")) throw badOption("standard input can be read only once");
  for (const file of files.filter((each) => each !== "-")) {
    onFile("read", file, () => accessSync(file, constants.R_OK));
    if (!join) isRegularFile(file);
  }
}

function typedTexts({ text = [], join }: InputFlags): NamedText[] {
  const texts = join && text.length > 0 ? [text.join("")] : text;
  return texts.map((each, at) => ({ bytes: Buffer.from(each), name: texts.length > 1 ? `text ${at + 1}` : "text" }));
}

/** `echo` and most editors end a word with a line end, which the user may not have meant. */
function hintAtLineEnd({ bytes, name, reverse }: NamedText): void {
  if (bytes.length > LONGEST_HINTED) return;
  const word = /^([^\r\n\0]+)\r?\n$/.exec(Buffer.from(shaped(bytes, { reverse })).toString("latin1"))?.[1];
  if (word !== undefined)
    warn(`${name} ends with a line end, which counts as part of the text; --prefix ${word.length} leaves it out`);
}
