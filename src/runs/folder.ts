import { appendFileSync, existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import nodePath, { join } from "node:path";
import { customAlphabet } from "nanoid";
import { onFile } from "../io/file-errors.js";
import { type Content, writeWhole } from "../io/write.js";
import { BimacroError } from "../support/errors.js";
import type { OptionSpec } from "../support/options.js";
import { words } from "../support/options.js";

export const DEFAULT_RUNS = "bimacro-runs";
export const RUNS_OPTION: OptionSpec<string> = { read: words, help: "a folder" };
export const MANIFEST_FILE = "run.json";
export const BEST_FILE = "best.json";
export const START_FILE = "start.json";
export const TRACE_FILE = "trace.jsonl";
export const ROWS_FILE = "rows.jsonl";
export const CHECKPOINT_FILE = "checkpoint.bin";

/** Lower case only, for file systems that ignore case, and without `-`, so that an id is never taken for a flag. */
export const newId: () => string = customAlphabet("0123456789abcdefghijkmnpqrstuvwxyz", 10);

/** The folder of runs and the id, for a run that is named by its id or by a path. Windows takes either slash. */
export function locateRun(
  runs: string,
  run: string,
  { basename, dirname }: Record<"basename" | "dirname", (path: string) => string> = nodePath,
): [string, string] {
  return basename(run) === run ? [runs, run] : [dirname(run), basename(run)];
}

/** The folder of one run. Its logs grow by whole lines, and every other file is replaced whole. */
export class RunFolder {
  readonly id: string;
  readonly path: string;

  constructor(runs: string, id: string) {
    this.id = id;
    this.path = join(runs, id);
  }

  static create(runs: string): RunFolder {
    const folder = new RunFolder(runs, newId());
    onFile("write", `the runs folder ${runs} (--runs moves it, and --no-save needs none)`, () =>
      mkdirSync(folder.path, { recursive: true }),
    );
    return folder;
  }

  /** By its id, or by the path of its folder. */
  static find(runs: string, run: string): RunFolder {
    const [parent, id] = locateRun(runs, words(run, "the run"));
    const [folder, isPath] = [new RunFolder(parent, id), id !== run];
    if (existsSync(folder.path)) return folder;
    throw new BimacroError(
      "NO_SUCH_RUN",
      `there is no run ${run}${isPath ? "" : ` in ${runs}`}; bimacro runs lists them`,
    );
  }

  static all(runs: string): RunFolder[] {
    if (!existsSync(runs)) return [];
    const entries = onFile("read", runs, () => readdirSync(runs, { withFileTypes: true }));
    return entries
      .filter((entry) => !entry.isFile() && !entry.name.startsWith("."))
      .map(({ name }) => new RunFolder(runs, name));
  }

  file(name: string): string {
    return join(this.path, name);
  }

  has(name: string): boolean {
    return existsSync(this.file(name));
  }

  list(): string[] {
    return onFile("read", this.path, () => readdirSync(this.path));
  }

  write(name: string, content: Content): void {
    writeWhole(this.file(name), content, true);
  }

  /** The line end comes first, so that a line cut short by a crash does not spoil the next. */
  append(name: string, value: object): void {
    const line = `${this.has(name) ? "\n" : ""}${JSON.stringify(value)}`;
    onFile("write", this.file(name), () => appendFileSync(this.file(name), line));
  }

  remove(name = "."): void {
    rmSync(this.file(name), { recursive: true, force: true });
  }
}
