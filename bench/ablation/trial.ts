import type { PlannerOptions } from "../../src/engine/plan/planner.js";
import { Planner } from "../../src/engine/plan/planner.js";
import type { Settings } from "../../src/engine/plan/settings.js";
import { THRESHOLDS } from "../../src/engine/plan/thresholds.js";
import { certifiedBound } from "../../src/engine/proof/certified-bound.js";
import { runSearch } from "../../src/engine/run-search.js";
import { IndexedText } from "../../src/engine/text/indexed-text.js";
import { withCancellation } from "../../src/engine/threads/cancellation.js";
import { now } from "../../src/engine/threads/clock.js";
import type { Thread } from "../../src/engine/threads/pool.js";
import { withPool } from "../../src/engine/threads/pool.js";
import { availableMemory } from "../../src/support/memory.js";

/** What a thread of the ablation runs. It has a table of thresholds to itself, and starts the search's threads. */

/** How a search differs from the usual one. Thresholds are named by their paths, such as "kernel.long". */
export interface Variant extends Partial<Pick<PlannerOptions, "settings" | "without">> {
  thresholds?: Record<string, number>;
}

export interface Trial extends Variant {
  text: Uint8Array;
  settings: Settings;
  /** Set for the work of `bound`, in place of a search. */
  provesAlone?: boolean;
}

export interface Outcome {
  size: number;
  bound: number;
  seconds: number;
  steps: number;
  /** The paths of the thresholds that were looked at. */
  read: string[];
}

/** Each number of a nested table, with its path. */
export function numbersOf(table: object, prefix = ""): [path: string, holder: object, key: string, value: number][] {
  return Object.entries(table).flatMap(([key, value]) =>
    typeof value === "number" ? [[prefix + key, table, key, value]] : numbersOf(value, `${prefix}${key}.`),
  );
}

const USUAL = numbersOf(THRESHOLDS);

export default async function runTrial(trial: Trial): Promise<Outcome> {
  const read = new Set<string>();
  for (const [path, holder, key, usual] of USUAL) {
    const get = (): number => {
      read.add(path);
      return trial.thresholds?.[path] ?? usual;
    };
    Object.defineProperty(holder, key, { get });
  }
  const figures = await withPool(trial.settings.threads ?? 1, (threads) => figuresOf(trial, threads));
  return { ...figures, read: [...read] };
}

async function figuresOf(trial: Trial, threads: Thread[]): Promise<Omit<Outcome, "read">> {
  const { settings, without } = trial;
  const [text, began] = [new IndexedText(trial.text), now()];
  if (trial.provesAlone) {
    const { certificate } = await withCancellation(Number.POSITIVE_INFINITY, undefined, (cancellation) =>
      certifiedBound({ text, threads, model: "classic", time: settings.time, began, cancellation }),
    );
    return { size: 0, bound: certificate.lowerBound, seconds: now() - began, steps: 0 };
  }
  const memory = availableMemory();
  const planner = new Planner({ settings, without, textLength: text.length, threads: threads.length, memory });
  const { size, lowerBound, seconds, totalSteps } = await runSearch({ text, threads, planner, began });
  return { size, bound: lowerBound, seconds, steps: totalSteps };
}
