import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { filesIn } from "../../io/read.js";
import { isSameFile, liesIn } from "../../io/same-file.js";
import { encodeValues } from "../../io/units/encode.js";
import { INTEGERS } from "../../io/units/integers.js";
import { type Content, checkWritable, piecesOf, writeWhole } from "../../io/write.js";
import { badOption } from "../../support/options.js";
import type { Unit, Values } from "../../support/units.js";
import type { JsonFlag, OutputFlags } from "../flags.js";
import { writeToStdout } from "./terminal.js";

const MAX_TERMINAL_BYTES = 2 ** 28;

/** `checkOutput` for a command with several outputs, no two of which may be the same file. */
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

/** Refuses an output that could not be written, or that would change one of the inputs, before the work starts. */
export function checkOutput({ output, force, json }: OutputFlags & JsonFlag, ...inputs: (string | undefined)[]): void {
  if (output === "-" && json) throw badOption("--json needs standard output to itself; name an output file");
  if (output === undefined || output === "-") return;
  // Whether the file exists is checked last, so that `--force` is never suggested for overwriting an input.
  checkWritable(output, true);
  for (const input of inputs) {
    if (input === undefined || (input !== "-" && !existsSync(input))) continue;
    if (filesIn(input).some((file) => isSameFile(file === "-" ? 0 : file, output)))
      throw badOption(`${output} is the input; give the output another name`);
    if (liesIn(output, input))
      throw badOption(`${output} would become part of the text of ${input}; write it outside that folder`);
  }
  checkWritable(output, force === true);
}

/** Writes to the file of `-o`; without one, or with `-o -`, to standard output. */
export async function writeOutput({ output, force }: OutputFlags, content: Content): Promise<void> {
  if (output !== undefined && output !== "-") return writeWhole(output, content, force === true);
  await writeToStdout(piecesOf(content));
}

export function goesToTerminal({ output = "-" }: OutputFlags): boolean {
  return output === "-" && process.stdout.isTTY;
}

export function refuseBinaryOnTerminal(flags: OutputFlags): void {
  if (goesToTerminal(flags) && !flags.force)
    throw badOption("binary data is not written to a terminal; use -o FILE, a pipe, or --force");
}

/** Like `writeOutput`, but without `--force` a terminal gets no control characters, invalid UTF-8 or huge text. */
export async function writeText(flags: OutputFlags, symbols: Values, unit: Unit = "byte"): Promise<void> {
  if (!goesToTerminal(flags)) return writeOutput(flags, encodeValues(symbols, unit));
  if (symbols.length > MAX_TERMINAL_BYTES || unit in INTEGERS) refuseBinaryOnTerminal(flags);
  const text = Buffer.concat([...encodeValues(symbols, unit)]);
  if (!flags.force && /[^\P{Cc}\t\n\r]|\uFFFD/u.test(new TextDecoder().decode(text))) refuseBinaryOnTerminal(flags);
  await writeOutput(flags, text);
  // Puts the prompt on a line of its own, without adding a byte to the output.
  if (text.at(-1) !== 0x0a) process.stderr.write("\n");
}
