import { statSync, utimesSync } from "node:fs";
import { onFile } from "../io/file-errors.js";
import { writeWhole } from "../io/write.js";
import { badOption } from "../support/options.js";
import type { OutputFlags } from "./flags.js";
import { writeOutput } from "./output/files.js";

export const COMPRESSED_SUFFIX = ".bmz";

export interface FileOrStdoutFlags extends OutputFlags {
  stdout?: boolean;
}

/** The files to compress or decompress. With none named it is standard input (`-`), unless that is a terminal. */
export function inputFilesOf(operands: string[], { output, stdout }: FileOrStdoutFlags): string[] {
  if (stdout && output !== undefined) throw badOption("give either -o or --stdout, not both");
  if (operands.length > 1 && (stdout || output !== undefined))
    throw badOption("several files are each written beside themselves, without -o or --stdout");
  if (operands.length > 0) return operands;
  if (process.stdin.isTTY) throw badOption("name a file, or pipe one in");
  return ["-"];
}

/** Where the result for `file` goes: to `-o`, to standard output (`-`), or else to `outputName(file)`. */
export function outputFileOf(
  file: string | undefined,
  { output, stdout }: FileOrStdoutFlags,
  outputName: (file: string) => string,
): string {
  return output ?? (stdout || file === undefined || file === "-" ? "-" : outputName(file));
}

/** Writes the output with the permissions and times of the input `file`, as other compressors do. */
export async function writeWithInputMetadata(
  file: string | undefined,
  { output, force }: OutputFlags & { output: string },
  content: Uint8Array,
): Promise<void> {
  const stats = file === undefined || file === "-" ? undefined : statSync(file, { throwIfNoEntry: false });
  if (output === "-" || !stats?.isFile()) return writeOutput({ output, force }, content);
  writeWhole(output, content, force === true, stats.mode & 0o777);
  if (statSync(output).isFile()) onFile("write", output, () => utimesSync(output, stats.atime, stats.mtime));
}
