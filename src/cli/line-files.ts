/** With `--lines`, a flag that names a file names a folder, which has `LINE.json` for each line. */

import { existsSync, mkdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { onFile } from "../io/file-errors.js";
import type { UnitLine } from "../io/lines.js";
import { type Content, writeWhole } from "../io/write.js";
import { badOption } from "../support/options.js";
import { checkOutput } from "./output/files.js";

/** One kind of file that each line gets. */
export interface LineFolder<Result> {
  /** Undefined if none was asked for. */
  folder: string | undefined;
  /** The key of the file's name in a row of JSON. */
  key: "schemeFile" | "certificateFile";
  contentOf(result: Result): Content;
}

export function fileOfLine(folder: string, { line }: UnitLine): string {
  return join(folder, `${line}.json`);
}

/** Throws unless each line has a file of its own in the folder. */
export function checkLineFolder(folder: string, lines: UnitLine[]): void {
  if (folder === "-") throw badOption("with --lines, each line has a file of its own, so name a folder");
  if (existsSync(folder) && !statSync(folder).isDirectory())
    throw badOption(`${folder} is a file; with --lines, name a folder for the file of each line`);
  if (new Set(lines.map(({ line }) => line)).size < lines.length)
    throw badOption(`the lines of several inputs would share their files in ${folder}; take one input at a time`);
}

/** Makes the folders, and refuses files that could not be written, before the work starts. */
export function prepareFolders(
  kinds: LineFolder<never>[],
  lines: UnitLine[],
  force: boolean,
  inputs: (string | undefined)[],
): void {
  const folders = kinds.flatMap(({ folder }) => folder ?? []);
  if (new Set(folders.map((folder) => resolve(folder))).size < folders.length)
    throw badOption("schemes and certificates need a folder each");
  for (const folder of folders) checkLineFolder(folder, lines);
  for (const folder of folders) {
    onFile("write", folder, () => mkdirSync(folder, { recursive: true }));
    for (const [at, line] of lines.entries()) {
      const output = fileOfLine(folder, line);
      if (at === 0 || existsSync(output)) checkOutput({ output, force }, ...inputs);
    }
  }
}

/** Returns the names of the line's files, by their keys. */
export function writeLineFiles<Result>(
  kinds: LineFolder<Result>[],
  line: UnitLine,
  result: Result | undefined,
  force: boolean,
): Record<string, string | null> {
  const names: Record<string, string | null> = {};
  for (const { folder, key, contentOf } of kinds) {
    if (folder === undefined) continue;
    names[key] = result === undefined ? null : fileOfLine(folder, line);
    if (result !== undefined) writeWhole(fileOfLine(folder, line), contentOf(result), force);
  }
  return names;
}
