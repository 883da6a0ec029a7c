import { accessSync, constants } from "node:fs";
import { onFile } from "../io/file-errors.js";
import { type NamedText, namedText, readText, shapedText, type UnitText } from "../io/input.js";
import type { UnitLine } from "../io/lines.js";
import { linesOf, readList } from "../io/lines.js";
import { checkStandardInputOnce, isRegularFile } from "../io/read.js";
import { isSameFile } from "../io/same-file.js";
import { shapeOf } from "../io/shape.js";
import { badOption } from "../support/options.js";
import { valuesOf } from "../support/text.js";
import { checkEach, endAtFault, type OnFault, passOverAmong } from "./batch.js";
import type { InputFlags } from "./flags.js";
import { warn } from "./output/terminal.js";

/** A longer line is no word that someone has typed, and one symbol more makes little difference to it. */
const LONGEST_HINTED = 2 ** 16;

/** The one text of a command: a file, standard input for `-`, `--text`, or several of them with `--join`. */
export async function readInput(files: string[], flags: InputFlags): Promise<UnitText> {
  const count = Math.max(files.length, flags.text?.length ?? 0);
  if (count > 1 && !flags.join)
    throw badOption(
      `this command takes one text, not ${count}${flags.text ? " with --text" : ""}; --join makes one of them`,
    );
  return (await readInputs(files, flags))[0];
}

export async function readInputs(files: string[], flags: InputFlags, onFault?: OnFault): Promise<UnitText[]> {
  const inputs: UnitText[] = [];
  for await (const input of eachInput(files, flags, onFault)) inputs.push(input);
  return inputs;
}

/** For a command that gives each input a result of its own. Files that are joined are all needed. */
export function passOverIn(files: string[], { join }: InputFlags): OnFault {
  return join ? endAtFault : passOverAmong(files);
}

/** Yields the texts one at a time, after checking that every file can be read. */
export async function* eachInput(files: string[], flags: InputFlags, onFault = endAtFault): AsyncIterable<UnitText> {
  const readable = checkInputs(files, flags, onFault);
  const typed = typedTexts(flags);
  for (const parts of flags.join && typed.length > 0 ? [typed] : typed.map((each) => [each])) {
    const { name } = parts[0];
    yield {
      name,
      ...shapedText(
        parts.map(({ bytes }) => bytes),
        name,
        flags,
      ),
    };
  }
  for (const source of flags.join && files.length > 0 ? [readable] : readable) {
    const input = await readText(source, { ...shapeOf(flags), onWarning: warn }).then(namedText, onFault);
    if (!input) continue;
    refuseOwnOutput(input);
    if (input.prefix === undefined && !flags.isMatched) hintAtLineEnd(input);
    yield input;
  }
}

/** The lines of all inputs that can be read, for `--lines`. */
export async function readInputLines(files: string[], flags: InputFlags): Promise<UnitLine[]> {
  if (flags.join || flags.fasta)
    throw badOption(`--lines takes the lines as they are, without --${flags.join ? "join" : "fasta"}`);
  const onFault = passOverAmong(files);
  const lists = typedTexts(flags);
  for (const file of checkInputs(files, flags, onFault))
    await readList(file, warn).then((list) => lists.push(list), onFault);
  return linesOf(lists, { ...shapeOf(flags), onWarning: warn });
}

/** Returns the files that can be read. */
function checkInputs(files: string[], { text, fasta, join }: InputFlags, onFault: OnFault): string[] {
  if (text !== undefined && files.length > 0) throw badOption("give either a file or --text, not both");
  if (text !== undefined && fasta) throw badOption("--fasta is for files and standard input, not for --text");
  if (text === undefined && files.length === 0)
    throw badOption("name an input: a file, - for standard input, or --text STRING");
  checkStandardInputOnce(files);
  const check = (file: string): string => {
    if (file !== "-") onFile("read", file, () => accessSync(file, constants.R_OK));
    if (!join) isRegularFile(file);
    return file;
  };
  return checkEach(files, check, onFault);
}

/** The shell makes the file of a redirection before the command starts, so a joined folder may hold it already. */
function refuseOwnOutput({ name, path, paths = path === undefined ? [] : [path], folders }: UnitText): void {
  const output = folders && paths.find((file) => isSameFile(1, file) || isSameFile(2, file));
  if (output !== undefined)
    throw badOption(`this command prints into ${output}, which is part of the text of ${name}; redirect it elsewhere`);
}

function typedTexts({ text = [], join }: InputFlags): NamedText[] {
  return text.map((each, at) => ({
    bytes: Buffer.from(each),
    name: text.length > 1 && !join ? `text ${at + 1}` : "text",
  }));
}

/** `echo` and most editors end a word with a line end, which the user may not have meant. */
function hintAtLineEnd(text: UnitText): void {
  const { symbols, unit, name, reverse } = text;
  if (symbols.length > LONGEST_HINTED || (unit !== "byte" && unit !== "char")) return;
  // Only line ends and zeros matter, so any larger symbol may stand as a byte.
  const bytes = Buffer.from(valuesOf(text).map((value) => Math.min(value, 0xff)));
  const word = /^([^\r\n\0]+)\r?\n$/.exec((reverse ? bytes.reverse() : bytes).toString("latin1"))?.[1];
  if (word !== undefined)
    warn(`${name} ends with a line end, which counts as part of the text; --prefix ${word.length} leaves it out`);
}
