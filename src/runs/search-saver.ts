import { savingSeconds } from "../engine/plan/budget.js";
import { SearchError, type SearchResult, summaryOf } from "../engine/result.js";
import type { Checkpoint, SearchState } from "../engine/rounds/state.js";
import type { IndexedText } from "../engine/text/indexed-text.js";
import { validate } from "../engine/text/validation.js";
import { checkHeight } from "../scheme/heights.js";
import { schemeToJson } from "../scheme/json.js";
import type { Scheme } from "../scheme/scheme.js";
import { BimacroError } from "../support/errors.js";
import { encodeCheckpoint } from "./checkpoint-writer.js";
import { BEST_FILE, CHECKPOINT_FILE, TRACE_FILE } from "./folder.js";
import type { LockedRun } from "./locked-run.js";
import { Throttle } from "./throttle.js";
import { isWorthTracing, TRACE_FORMAT, type TracePoint, tracePoint } from "./trace.js";

const SAVE_SECONDS = 1;
/** With more phrases than this in all chains, a last checkpoint is not waited for, and an earlier one stands. */
const LAST_CHECKPOINT_PHRASES = 4_000_000;

/** Keeps a search's folder up to date: its trace, its best scheme and its checkpoint. */
export class SearchSaver {
  private readonly run: LockedRun;
  private readonly text: IndexedText;
  private readonly maxHeight: number | undefined;
  private readonly warnings = new Set<string>();
  private schemeThrottle: Throttle | undefined;
  private checkpointThrottle: Throttle | undefined;
  /** The scheme in the folder. It is never replaced by a larger one. */
  private saved: Scheme | undefined;
  private lastPoint: TracePoint | undefined;
  private pending: NodeJS.Immediate | undefined;
  private state: SearchState | undefined;

  constructor(run: LockedRun, text: IndexedText, maxHeight: number | undefined, saved?: Scheme) {
    this.run = run;
    this.text = text;
    this.maxHeight = maxHeight;
    this.saved = saved;
  }

  /** The writing waits until the next round is under way, so that no thread waits for the disk. */
  onRound(state: SearchState): void {
    this.state = state;
    this.schemeThrottle ??= new Throttle(
      SAVE_SECONDS,
      10 * savingSeconds(this.text.length, state.best.size, this.maxHeight !== undefined),
    );
    this.checkpointThrottle ??= new Throttle(
      SAVE_SECONDS,
      0.2 + 20 * savingSeconds(state.best.length, state.best.size),
    );
    this.pending ??= setImmediate(() => {
      this.pending = undefined;
      this.warnOnFailure(() => this.saveProgress(state));
    });
  }

  wantsCheckpoint(final: boolean): boolean {
    const { state, checkpointThrottle } = this;
    if (state === undefined || checkpointThrottle === undefined) return false;
    return final ? state.best.size * state.plan.chains < LAST_CHECKPOINT_PHRASES : checkpointThrottle.isDue();
  }

  onCheckpoint(checkpoint: Checkpoint): void {
    const write = (): void => this.run.folder.write(CHECKPOINT_FILE, encodeCheckpoint(checkpoint, this.text.sha256));
    this.warnOnFailure(() => this.checkpointThrottle?.run(write));
  }

  /** Waits for the search, and closes the run with its outcome. One that never had a scheme leaves nothing behind. */
  async saveOutcome(work: Promise<SearchResult>): Promise<SearchResult> {
    try {
      const outcome = await work.catch((error: unknown) => {
        if (error instanceof SearchError) return error;
        if (this.state === undefined && this.saved === undefined) this.run.folder.remove();
        else this.warnOnFailure(() => this.run.update({ status: "interrupted" }));
        throw error;
      });
      const result = outcome instanceof SearchError ? outcome.result : outcome;
      this.finish(result, outcome instanceof SearchError);
      if (outcome instanceof SearchError) throw outcome;
      return result;
    } finally {
      clearImmediate(this.pending);
      this.run.release();
    }
  }

  private finish(result: SearchResult, failed: boolean): void {
    const { saved, run } = this;
    if (saved !== undefined && saved.size < result.size) {
      const height = result.maxHeight === null ? null : checkHeight(saved, result.maxHeight);
      Object.assign(result, { scheme: saved, size: saved.size, height, optimal: saved.size <= result.lowerBound });
    }
    result.warnings.push(...this.warnings);
    try {
      if (saved !== result.scheme) run.folder.write(BEST_FILE, schemeToJson(result.scheme));
      result.run = run.folder.id;
      if (this.state !== undefined) this.trace(this.state);
      const status = failed ? "failed" : result.stop === "interrupted" ? "interrupted" : "finished";
      run.update({ status, result: { ...summaryOf(result) } });
    } catch (error) {
      throw error instanceof BimacroError ? new SearchError(error, result) : error;
    }
  }

  private saveProgress(state: SearchState): void {
    if (isWorthTracing(state, this.lastPoint)) this.trace(state);
    if (state.best.size >= (this.saved?.size ?? Number.POSITIVE_INFINITY) || !this.schemeThrottle?.isDue()) return;
    this.schemeThrottle.run(() => {
      const { scheme } = validate(this.text, state, this.maxHeight);
      this.run.folder.write(BEST_FILE, schemeToJson(scheme));
      this.saved = scheme;
    });
  }

  private trace(state: SearchState): void {
    const { folder } = this.run;
    if (!folder.has(TRACE_FILE)) folder.write(TRACE_FILE, JSON.stringify(TRACE_FORMAT));
    this.lastPoint = tracePoint(state);
    folder.append(TRACE_FILE, this.lastPoint);
  }

  /** A disk that is full for a while must not end a long search. */
  private warnOnFailure(write: () => void): void {
    try {
      write();
    } catch (error) {
      if (!(error instanceof BimacroError)) throw error;
      this.warnings.add(error.message);
    }
  }
}
