import { once } from "node:events";
import { accessSync, constants, statSync } from "node:fs";
import { resolve } from "node:path";
import { onFile } from "../io/file-errors.js";
import { type NamedText, readText } from "../io/input.js";
import { sniff, type Wrapping } from "../io/sniff.js";
import { type Content, checkWritable, piecesOf, writeWhole } from "../io/write.js";
import { badOption } from "../support/options.js";
import type { InputFlags, JsonFlag, OutputFlags } from "./flags.js";
import { warn } from "./output/terminal.js";

const LONGEST_SHOWN = 2 ** 28;

const INSTEAD: Record<Wrapping, string> = {
  gzip: "for what it holds, pipe gzip -dc into the input -, or give --fasta if it holds FASTA",
  xz: "for what it holds, pipe xz -dc into the input -",
  FASTA: "for its sequences alone, give --fasta",
  "UTF-16": "for its characters as UTF-8, pipe iconv -f UTF-16 -t UTF-8 into the input -",
};

export async function readInput(file: string | undefined, { text, fasta }: InputFlags): Promise<NamedText> {
  if (file !== undefined && text !== undefined) throw badOption("give either a file or --text, not both");
  if (text !== undefined && fasta) throw badOption("--fasta is for files and standard input, not for --text");
  if (text !== undefined) return { bytes: Buffer.from(text), name: "text" };
  if (file === undefined) throw badOption("name an input: a file, - for standard input, or --text STRING");
  const input = await readText(file, { fasta });
  const wrapping = fasta ? undefined : sniff(input.bytes);
  if (wrapping !== undefined)
    warn(`${input.name} starts like ${wrapping}, and is taken byte for byte as it is; ${INSTEAD[wrapping]}`);
  return input;
}

/** One at a time, once every file has been seen to exist. */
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

export function checkOutputs(
  flags: OutputFlags & JsonFlag,
  outputs: (string | undefined)[],
  inputs: (string | undefined)[],
): void {
  const named = outputs.filter((output) => output !== undefined);
  if (new Set(named.map((output) => resolve(output))).size < named.length)
    throw badOption("each output needs a file of its own");
  for (const output of named) checkOutput({ ...flags, output }, ...inputs);
}

/** Refuses an output that could not be written, or that is one of the inputs, before the work starts. */
export function checkOutput({ output, force, json }: OutputFlags & JsonFlag, ...inputs: (string | undefined)[]): void {
  if (output === "-" && json) throw badOption("--json needs standard output to itself; name an output file");
  if (output === undefined || output === "-") return;
  checkWritable(output, true);
  if (inputs.some((input) => input !== undefined && isSameFile(input, output))) {
    throw badOption(`${output} is the input; give the output another name`);
  }
  checkWritable(output, force === true);
}

function isSameFile(first: string, second: string): boolean {
  try {
    const [a, b] = [statSync(first), statSync(second)];
    return a.isFile() && a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}

/** To the file of `-o`; without one, or with `-o -`, to standard output. */
export async function writeOutput({ output, force }: OutputFlags, content: Content): Promise<void> {
  if (output !== undefined && output !== "-") return writeWhole(output, content, force === true);
  for (const piece of piecesOf(content)) {
    if (!process.stdout.write(piece)) await once(process.stdout, "drain");
  }
}

function goesToTerminal({ output = "-" }: OutputFlags): boolean {
  return output === "-" && process.stdout.isTTY;
}

export function refuseTerminal(flags: OutputFlags): void {
  if (goesToTerminal(flags) && !flags.force)
    throw badOption("binary data is not written to a terminal; use -o FILE, a pipe, or --force");
}

/** Like `writeOutput`, but keeps bytes that could steer a terminal off it. */
export async function writeText(flags: OutputFlags, text: Uint8Array): Promise<void> {
  if (!goesToTerminal(flags)) return writeOutput(flags, text);
  if (text.length > LONGEST_SHOWN || /[^\P{Cc}\t\n\r]|\uFFFD/u.test(new TextDecoder().decode(text)))
    refuseTerminal(flags);
  await writeOutput(flags, text);
  if (text.at(-1) !== 0x0a) process.stderr.write("\n");
}
