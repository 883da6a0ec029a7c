import type { Settings } from "../engine/plan/settings.js";
import type { StopReason } from "../engine/result.js";
import type { Row } from "../runs/rows.js";
import type { Model } from "../scheme/scheme.js";
import { groupBy, median } from "../support/statistics.js";
import { formatCount, formatSeconds } from "../support/wording.js";

/** One run. With `steps`, a search of the file with the sweep's settings, the variant and the seed repeats it exactly. */
export interface SweepRun {
  /** The text's name, under both keys. */
  input: string;
  file: string;
  model: Model;
  /** Its values of the grid. */
  variant: Settings;
  /** From 0. */
  generation: number;
  seed: number;
  chains: number;
  size: number;
  /** Null without a limit. */
  height: number | null;
  steps: number;
  seconds: number;
  secondsToBest: number;
  stop: StopReason;
}

/** The runs of one file and variant. */
export interface SweepGroup {
  input: string;
  file: string;
  model: Model;
  variant: Settings;
  runs: number;
  best: number;
  median: number;
  worst: number;
  /** How many runs reached `best`, the first seed that did, and the median time that they took. */
  hits: number;
  bestSeed: number;
  secondsToBest: number;
  z: number;
  lz77: number;
  lowerBound: number;
}

export function runOf({ input, variant, stage, summary }: Row, files: string[]): SweepRun {
  const { model, seed, chains, size, height, steps, seconds, secondsToBest, stop } = summary;
  return {
    input: files[input],
    file: files[input],
    model,
    variant,
    generation: stage,
    seed,
    chains,
    size,
    height,
    steps,
    seconds,
    secondsToBest,
    stop,
  };
}

export function groupsOf(rows: Row[]): Row[][] {
  return groupBy(rows, ({ input, variant }) => `${input} ${JSON.stringify(variant)}`);
}

/** The statistics of each file and variant. A bound holds for its text and model, whichever run proved it. */
export function summarise(rows: Row[], files: string[]): SweepGroup[] {
  const bounds = new Map<string, number>();
  const keyOf = ({ input, summary }: Row): string => `${input} ${summary.model}`;
  for (const row of rows) bounds.set(keyOf(row), Math.max(bounds.get(keyOf(row)) ?? 0, row.summary.lowerBound));
  return groupsOf(rows).map((group) => summariseGroup(group, files, bounds.get(keyOf(group[0])) ?? 0));
}

function summariseGroup(group: Row[], files: string[], lowerBound: number): SweepGroup {
  const sorted = group.map(({ summary }) => summary).sort((a, b) => a.size - b.size);
  const [{ model, size: best, seed: bestSeed, lz77 }] = sorted;
  const hits = sorted.filter(({ size }) => size === best);
  return {
    input: files[group[0].input],
    file: files[group[0].input],
    model,
    variant: group[0].variant,
    runs: sorted.length,
    best,
    median: median(sorted.map(({ size }) => size)),
    worst: sorted[sorted.length - 1].size,
    hits: hits.length,
    bestSeed,
    secondsToBest: Number(median(hits.map(({ secondsToBest }) => secondsToBest)).toFixed(4)),
    z: lz77,
    lz77,
    lowerBound,
  };
}

/** A notice for each file and variant whose timed runs are not comparable, as on workers of unequal speed. */
export function unevenSteps(rows: Row[], files: string[]): string[] {
  return groupsOf(rows.filter(({ summary }) => summary.stop === "time")).flatMap((group) => {
    const steps = group.map(({ summary }) => summary.steps);
    const usual = median(steps);
    const short = steps.filter((each) => each < usual / 2).length;
    if (short === 0) return [];
    const name = `${files[group[0].input]} ${describeVariant(group[0].variant)}`.trimEnd();
    return `${name}: ${short} of ${steps.length} runs got under half of the median's steps, so the spread is partly the machine's; --steps gives all the same`;
  });
}

/** Such as `hot=0.2 ladder=0.1,0.2`. */
export function describeVariant(variant: object): string {
  return Object.entries(variant)
    .map(([key, value]) => `${key}=${spellValue(value)}`)
    .join(" ");
}

/** A setting's value as a flag takes it. */
export function spellValue(value: unknown): string {
  return Array.isArray(value)
    ? value.map((item) => (Array.isArray(item) ? item.join(":") : item)).join(",")
    : String(value);
}

/** The groups as the terminal and the report show them. */
export function groupTable(groups: SweepGroup[]): { header: string[]; lines: string[][]; textColumns: number } {
  const hasVariants = groups.some(({ variant }) => Object.keys(variant).length > 0);
  const words = ["file", "model", ...(hasVariants ? ["settings"] : [])];
  const lines = groups.map((group) => [
    group.file,
    group.model,
    ...(hasVariants ? [describeVariant(group.variant) || "defaults"] : []),
    formatCount(group.best),
    `${formatCount(Math.floor(group.median))}${group.median % 1 === 0 ? "" : ".5"}`,
    formatCount(group.worst),
    `${group.hits}/${group.runs}`,
    formatSeconds(group.secondsToBest),
    formatCount(group.lowerBound),
  ]);
  return {
    header: [...words, "best", "median", "worst", "hits", "time to best", "bound"],
    lines,
    textColumns: words.length,
  };
}
