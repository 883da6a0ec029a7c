import type { Settings } from "../engine/settings.js";
import type { Format } from "../io/document.js";
import type { NamedText } from "../io/input.js";
import { schemeToJson } from "../scheme/json.js";
import { RunLock } from "./lock.js";
import { RECORD_FILE, RunFolder, START_FILE } from "./run-folder.js";

export const RUN_FORMAT: Format = { format: "bimacro-run", version: 1 };
export const RUN_KINDS = ["search", "sweep", "tune"] as const;
export type RunKind = (typeof RUN_KINDS)[number];
export const RUN_STATUSES = ["running", "finished", "interrupted", "failed"] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

/** A text with its hash, by which runs know it. */
export interface KnownText extends NamedText {
  sha256: string;
}

export interface InputRecord extends Omit<KnownText, "bytes"> {
  length: number;
}

/** What run.json holds. */
export interface RunRecord {
  id: string;
  kind: RunKind;
  created: string;
  status: RunStatus;
  inputs: InputRecord[];
  /** As `storable` leaves them. */
  settings: Record<string, unknown>;
  /** What a sweep is to run. */
  design?: Record<string, unknown>;
  result?: Record<string, unknown>;
}

/** Settings as JSON. A start scheme is kept in a file of its own, and a function cannot be kept. */
export function storable(settings: Settings): Record<string, unknown> {
  const { start, schedule } = settings;
  return {
    ...settings,
    start: typeof start === "object" ? "scheme" : start,
    schedule: typeof schedule === "function" ? "function" : schedule,
  };
}

export function inputRecord({ bytes, ...rest }: KnownText): InputRecord {
  return { ...rest, length: bytes.length };
}

/** A run's folder while this process holds it. */
export class OpenRun {
  readonly folder: RunFolder;
  record: RunRecord;
  private readonly lock: RunLock;

  constructor(folder: RunFolder, record: RunRecord) {
    this.folder = folder;
    this.record = record;
    this.lock = new RunLock(folder);
  }

  static create(
    runs: string,
    kind: RunKind,
    texts: KnownText[],
    settings: Settings,
    design?: RunRecord["design"],
  ): OpenRun {
    const folder = RunFolder.create(runs);
    try {
      const created = new Date().toISOString();
      const run = new OpenRun(folder, {
        id: folder.id,
        kind,
        created,
        status: "running",
        inputs: texts.map(inputRecord),
        settings: storable(settings),
        design,
      });
      if (typeof settings.start === "object") folder.write(START_FILE, schemeToJson(settings.start));
      run.update({});
      return run;
    } catch (error) {
      folder.remove();
      throw error;
    }
  }

  update(changes: Partial<RunRecord>): void {
    this.record = { ...this.record, ...changes };
    this.folder.write(RECORD_FILE, `${JSON.stringify({ ...RUN_FORMAT, ...this.record }, null, 2)}\n`);
  }

  release(): void {
    this.lock.release();
  }
}
