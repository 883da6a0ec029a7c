import type { IndexedText } from "../engine/indexed-text.js";
import { type SearchResult, savingSeconds, summaryOf } from "../engine/run.js";
import type { Settings } from "../engine/settings.js";
import type { SearchState } from "../engine/state.js";
import type { NamedText } from "../io/input.js";
import { schemeToJson } from "../scheme/json.js";
import { BimacroError } from "../support/errors.js";
import { Pacer } from "./pacer.js";
import { BEST_FILE, RECORD_FILE, RUN_FORMAT, RunFolder, TRACE_FILE } from "./run-folder.js";
import { isWorthTracing, TRACE_FORMAT, type TracePoint, tracePoint } from "./trace.js";

const SAVE_SECONDS = 1;

/** Keeps a search's folder up to date. */
export class Recorder {
  readonly folder: RunFolder;
  private readonly text: IndexedText;
  private readonly record: object;
  private saves: Pacer | undefined;
  private savedSize = Number.POSITIVE_INFINITY;
  private lastPoint: TracePoint | undefined;
  private pending: NodeJS.Immediate | undefined;
  private state: SearchState | undefined;
  private readonly warnings = new Set<string>();

  constructor(runs: string, input: NamedText, text: IndexedText, settings: Settings) {
    this.folder = RunFolder.create(runs);
    this.text = text;
    const { start, schedule } = settings;
    this.record = {
      ...RUN_FORMAT,
      id: this.folder.id,
      kind: "search",
      created: new Date().toISOString(),
      inputs: [{ name: input.name, path: input.path, length: input.bytes.length, sha256: text.sha256 }],
      settings: {
        ...settings,
        start: typeof start === "object" ? "scheme" : start,
        schedule: typeof schedule === "function" ? "function" : schedule,
      },
    };
    this.folder.writeJson(RECORD_FILE, { ...this.record, status: "running" });
    this.folder.append(TRACE_FILE, TRACE_FORMAT);
  }

  /** The writing waits until the next round is under way, so that no thread waits for the disk. */
  onRound(state: SearchState): void {
    this.state = state;
    this.pending ??= setImmediate(() => {
      this.pending = undefined;
      this.tolerantly(() => this.keepUp(state));
    });
  }

  finish(result: SearchResult, status: "finished" | "interrupted" | "failed"): void {
    clearImmediate(this.pending);
    result.run = this.folder.id;
    result.warnings.push(...this.warnings);
    this.folder.write(BEST_FILE, schemeToJson(result.scheme));
    if (this.state !== undefined) this.trace(this.state);
    this.folder.writeJson(RECORD_FILE, { ...this.record, status, result: summaryOf(result) });
  }

  /** A run that ended before it had a scheme leaves nothing behind. */
  abandon(): void {
    clearImmediate(this.pending);
    if (this.state === undefined) this.folder.remove();
  }

  private keepUp(state: SearchState): void {
    if (isWorthTracing(state, this.lastPoint)) this.trace(state);
    this.saves ??= new Pacer(SAVE_SECONDS, 10 * savingSeconds(state.best));
    if (state.best.size >= this.savedSize || !this.saves.isDue()) return;
    this.saves.run(() => this.folder.write(BEST_FILE, schemeToJson(this.text.certify(state.best))));
    this.savedSize = state.best.size;
  }

  private trace(state: SearchState): void {
    this.lastPoint = tracePoint(state);
    this.folder.append(TRACE_FILE, this.lastPoint);
  }

  /** A disk that is full for a while must not end a long search. */
  private tolerantly(chore: () => void): void {
    try {
      chore();
    } catch (error) {
      if (!(error instanceof BimacroError)) throw error;
      this.warnings.add(error.message);
    }
  }
}
