import { statSync } from "node:fs";
import { onFile } from "../io/file-errors.js";
import { checkStandardInputOnce } from "../io/read.js";
import type { FileTraits } from "../io/write.js";
import { writeWhole } from "../io/write.js";
import { badOption } from "../support/options.js";
import { checkEach, passOverAmong } from "./batch.js";
import type { FlagSpec } from "./command.js";
import type { OutputFlags } from "./flags.js";
import { flag } from "./flags.js";
import { writeOutput } from "./output/files.js";
import { print, warn } from "./output/terminal.js";

export const COMPRESSED_SUFFIX = ".bmz";

export interface FileOrStdoutFlags extends OutputFlags {
  stdout?: boolean;
}

export const KEEP_FLAG: FlagSpec = flag("keep the input, which is always done", { short: "k" });

/** The files to compress or decompress. With none named it is standard input (`-`), unless that is a terminal. */
export function inputFilesOf(operands: string[], { output, stdout }: FileOrStdoutFlags): string[] {
  if (stdout && output !== undefined) throw badOption("give either -o or --stdout, not both");
  if (operands.length > 1 && output !== undefined && output !== "-")
    throw badOption("several files are each written beside themselves, or all to --stdout, but not to -o");
  checkStandardInputOnce(operands);
  if (operands.length > 0) return operands;
  if (process.stdin.isTTY) throw badOption("name a file, or pipe one in");
  return ["-"];
}

/** Where the result for `file` goes: to `-o`, to standard output (`-`), or else to `outputName(file)`. */
export function outputFileOf(
  file: string,
  { output, stdout }: FileOrStdoutFlags,
  outputName: (file: string) => string,
): string {
  return output ?? (stdout || file === "-" ? "-" : outputName(file));
}

/** Checks all files, and then works on those that have passed. */
export async function forEachFile(files: string[], check: (file: string) => () => Promise<void>): Promise<void> {
  const onFault = passOverAmong(files);
  for (const job of checkEach(files, check, onFault)) await job().catch(onFault);
}

/** The mode, owner and times of an input that is a regular file. They are taken before reading changes its access time. */
export function traitsOf(file: string): FileTraits | undefined {
  const stats = file === "-" ? undefined : onFile("read", file, () => statSync(file));
  return stats?.isFile() ? stats : undefined;
}

/** Writes the output with the traits of its input, as other compressors do. */
export async function writeLike(
  traits: FileTraits | undefined,
  { output, force }: OutputFlags & { output: string },
  content: Uint8Array,
): Promise<void> {
  if (output === "-") await writeOutput({}, content);
  else writeWhole(output, content, force === true, traits);
}

/** What prints the line about each file. It keeps off standard output if the result for standard input goes there. */
export function reporterFor(files: string[], { output }: FileOrStdoutFlags): (line: string) => void {
  return output === undefined && files.includes("-") ? warn : print;
}
