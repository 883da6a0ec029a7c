import { appendFileSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { customAlphabet } from "nanoid";
import type { Format } from "../io/document.js";
import { onFile } from "../io/faults.js";
import { type Content, writeWhole } from "../io/write.js";

export const DEFAULT_RUNS = "bimacro-runs";
export const RUN_FORMAT: Format = { format: "bimacro-run", version: 1 };
export const RECORD_FILE = "run.json";
export const BEST_FILE = "best.json";
export const TRACE_FILE = "trace.jsonl";

/** Lower case only, for file systems that ignore case, and without `-`, so that an id is never taken for a flag. */
const newId = customAlphabet("0123456789abcdefghijkmnpqrstuvwxyz", 10);

/** The folder of one run. Every file but the trace is replaced whole. */
export class RunFolder {
  readonly id: string;
  readonly path: string;

  constructor(runs: string, id: string) {
    this.id = id;
    this.path = join(runs, id);
  }

  static create(runs: string): RunFolder {
    const folder = new RunFolder(runs, newId());
    onFile("write", `the runs folder ${runs}`, () => mkdirSync(folder.path, { recursive: true }));
    return folder;
  }

  file(name: string): string {
    return join(this.path, name);
  }

  write(name: string, content: Content): void {
    writeWhole(this.file(name), content, true);
  }

  writeJson(name: string, value: object): void {
    this.write(name, `${JSON.stringify(value, null, 2)}\n`);
  }

  append(name: string, value: object): void {
    onFile("write", this.file(name), () => appendFileSync(this.file(name), `${JSON.stringify(value)}\n`));
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }
}
