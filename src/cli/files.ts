import { once } from "node:events";
import { statSync } from "node:fs";
import { type NamedText, readText } from "../io/input.js";
import { type Content, checkWritable, piecesOf, writeWhole } from "../io/write.js";
import { badOption } from "../support/values.js";
import type { InputFlags, JsonFlag, OutputFlags } from "./flags.js";

export async function readInput(file: string | undefined, { text }: InputFlags): Promise<NamedText> {
  if (file !== undefined && text !== undefined) throw badOption("give either a file or --text, not both");
  if (text !== undefined) return { bytes: Buffer.from(text), name: "text" };
  if (file === undefined) throw badOption("name an input: a file, - for standard input, or --text STRING");
  return readText(file);
}

export async function readInputs(files: string[], flags: InputFlags): Promise<NamedText[]> {
  if (files.filter((file) => file === "-").length > 1) throw badOption("standard input can be read only once");
  const inputs: NamedText[] = [];
  for (const file of files.length > 0 ? files : [undefined]) inputs.push(await readInput(file, flags));
  return inputs;
}

/** Refuses an output that could not be written, or that is one of the inputs, before the work starts. */
export function checkOutput({ output, force, json }: OutputFlags & JsonFlag, ...inputs: (string | undefined)[]): void {
  if (output === "-" && json) throw badOption("--json and -o - both want standard output; write to a file");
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

/** Like `writeOutput`, but keeps bytes that could steer a terminal off it. */
export async function writeText(flags: OutputFlags, text: Uint8Array): Promise<void> {
  const onTerminal = (flags.output ?? "-") === "-" && process.stdout.isTTY;
  if (
    onTerminal &&
    !flags.force &&
    /[^\P{Cc}\t\n\r]|\uFFFD/u.test(new TextDecoder().decode(text.subarray(0, 2 ** 28)))
  ) {
    throw badOption("the text is binary and standard output is a terminal; use -o FILE, a pipe, or --force");
  }
  await writeOutput(flags, text);
  if (onTerminal && text.at(-1) !== 0x0a) process.stderr.write("\n");
}
