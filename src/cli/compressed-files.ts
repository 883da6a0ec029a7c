import { statSync, utimesSync } from "node:fs";
import { onFile } from "../io/file-errors.js";
import { writeWhole } from "../io/write.js";
import { badOption } from "../support/options.js";
import { writeOutput } from "./files.js";
import type { OutputFlags } from "./flags.js";

export const SUFFIX = ".bmz";

export interface PipeFlags extends OutputFlags {
  stdout?: boolean;
}

/** Without a file, standard input is read, unless that would wait for a keyboard. */
export function sourcesOf(operands: string[], { output, stdout }: PipeFlags): string[] {
  if (stdout && output !== undefined) throw badOption("give either -o or --stdout, not both");
  if (operands.length > 1 && (stdout || output !== undefined))
    throw badOption("several files are each written beside themselves, without -o or --stdout");
  if (operands.length > 0) return operands;
  if (process.stdin.isTTY) throw badOption("name a file, or pipe one in");
  return ["-"];
}

/** `named` makes the output's name from the source's. */
export function targetOf(
  source: string | undefined,
  { output, stdout }: PipeFlags,
  named: (source: string) => string,
): string {
  return output ?? (stdout || source === undefined || source === "-" ? "-" : named(source));
}

/** The output takes over the permissions and the time of its source, as with other compressors. */
export async function writeLike(
  source: string | undefined,
  { output, force }: OutputFlags & { output: string },
  content: Uint8Array,
): Promise<void> {
  const stats = source === undefined || source === "-" ? undefined : statSync(source, { throwIfNoEntry: false });
  if (output === "-" || !stats?.isFile()) return writeOutput({ output, force }, content);
  writeWhole(output, content, force === true, stats.mode & 0o777);
  if (statSync(output).isFile()) onFile("write", output, () => utimesSync(output, stats.atime, stats.mtime));
}
