import type { HashedText } from "../engine/text/hashed-text.js";
import { bestFileOf, validSchemeIn } from "../runs/best-schemes.js";
import { ROWS_FILE, type RunFolder } from "../runs/folder.js";
import type { JobKey, Row } from "../runs/rows.js";
import { ROWS_FORMAT, readRows } from "../runs/rows.js";
import { schemeToJson } from "../scheme/json.js";
import type { Goal, Scheme } from "../scheme/scheme.js";
import { MODELS } from "../scheme/scheme.js";
import type { JobOutcome } from "./runner.js";

function jobFile(job: number): string {
  return `job-${job}.json`;
}

/** The finished runs of a sweep or a tuning, and the best scheme of each text: in memory, and in the folder if there is one. */
export class JobResults {
  readonly rows = new Map<number, Row>();
  private readonly folder: RunFolder | undefined;
  private readonly texts: HashedText[];
  private readonly jobSchemes = new Map<number, Scheme | undefined>();
  /** Of equal schemes that of the first job is kept, so the order in which jobs end makes no difference. */
  private readonly bests = new Map<string, { scheme: Scheme; job: number }>();
  private readonly keptLimits = new Set<number>();

  constructor(folder: RunFolder | undefined, texts: HashedText[]) {
    this.folder = folder;
    this.texts = texts;
    if (folder === undefined) return;
    if (!folder.has(ROWS_FILE)) folder.write(ROWS_FILE, JSON.stringify(ROWS_FORMAT));
    const rows = readRows(folder).filter(({ input }) => input < texts.length);
    for (const row of rows) this.rows.set(row.job, row);
    for (const text of texts) {
      for (const model of MODELS)
        for (const maxHeight of this.limits()) this.restore(folder, text, { model, maxHeight }, rows);
    }
  }

  bestOf(input: number, goal: Goal): Scheme | undefined {
    return this.bests.get(bestFileOf(this.texts[input].sha256, goal))?.scheme;
  }

  /** The limits on the height that runs have had, in rising order; the last is none. */
  limits(): (number | undefined)[] {
    const ofRows = [...this.rows.values()].flatMap(({ summary }) => summary.maxHeight ?? []);
    return [...[...new Set([...ofRows, ...this.keptLimits])].sort((a, b) => a - b), undefined];
  }

  /** The scheme is written first, so that no row speaks of one that is lost. A run that was cut short gets no row. */
  add(key: JobKey, { summary, scheme, curve }: JobOutcome): void {
    const isWhole = summary.stop !== "interrupted";
    this.keepIfBest(key.input, scheme, summary.maxHeight ?? undefined, isWhole ? key.job : Number.POSITIVE_INFINITY);
    if (!isWhole) return;
    const row = { ...key, summary, curve };
    this.folder?.append(ROWS_FILE, row);
    this.rows.set(row.job, row);
  }

  /** Saves the scheme if it is the best so far of its text, model and limit on the height. */
  keepIfBest(input: number, scheme: Scheme, maxHeight: number | undefined, job: number): void {
    const file = bestFileOf(this.texts[input].sha256, { model: scheme.model, maxHeight });
    if (maxHeight !== undefined) this.keptLimits.add(maxHeight);
    const held = this.bests.get(file);
    if (held !== undefined && (held.scheme.size < scheme.size || (held.scheme.size === scheme.size && held.job <= job)))
      return;
    this.folder?.write(file, schemeToJson(scheme));
    this.bests.set(file, { scheme, job });
  }

  /** Keeps a job's scheme until a later job has used it. Only generations need this, and they have a single text. */
  saveScheme(job: number, scheme: Scheme): void {
    this.folder?.write(jobFile(job), schemeToJson(scheme));
    this.jobSchemes.set(job, scheme);
  }

  savedScheme(job: number): Scheme | undefined {
    const { folder, jobSchemes } = this;
    if (!jobSchemes.has(job) && folder?.has(jobFile(job)))
      jobSchemes.set(job, validSchemeIn(folder, jobFile(job), this.texts[0]));
    return jobSchemes.get(job);
  }

  dropScheme(job: number): void {
    this.folder?.remove(jobFile(job));
    this.jobSchemes.delete(job);
  }

  inOrder(): Row[] {
    return [...this.rows.values()].sort((a, b) => a.job - b.job);
  }

  /** Rows whose scheme is no longer there are forgotten, and so run again. */
  private restore(folder: RunFolder, text: HashedText, goal: Goal, rows: Row[]): void {
    const { model, maxHeight = null } = goal;
    const file = bestFileOf(text.sha256, goal);
    const scheme = folder.has(file) ? validSchemeIn(folder, file, text, { maxHeight: goal.maxHeight }) : undefined;
    const own = rows.filter(
      ({ input, summary }) =>
        this.texts[input].sha256 === text.sha256 && summary.model === model && summary.maxHeight === maxHeight,
    );
    const least = own.reduce((size, { summary }) => Math.min(size, summary.size), Number.POSITIVE_INFINITY);
    if (scheme === undefined || scheme.size > least)
      for (const row of own) if (row.summary.size === least) this.rows.delete(row.job);
    if (scheme === undefined) return;
    this.bests.set(file, {
      scheme,
      job: own.find(({ summary }) => summary.size === scheme.size)?.job ?? Number.POSITIVE_INFINITY,
    });
  }
}
