import type { ForestKind } from "../../anneal/forests/forest.js";
import { plural } from "../../support/wording.js";
import type { Workload } from "./memory.js";
import type { Choice } from "./plan.js";
import { AS_SET } from "./plan.js";
import type { Settings } from "./settings.js";
import { THRESHOLDS } from "./thresholds.js";

const NAMES: Record<ForestKind, string> = {
  "link-cut": "link-cut trees",
  ranges: "ranges",
  table: "levels over the phrase table",
  array: "levels with parents",
  deferring: "levels with parents, and deferred walks",
  heights: "loads with parents and children",
};

/** For a chain on one thread. Which walks a deferring forest breaks off depends on its levels, so counted steps never get one. */
export function forestFor(
  { length, size, shape }: Workload,
  { moves, forest = "auto", steps, maxHeight }: Settings,
): ForestKind {
  const { shortestMeanForRanges, longestMeanForArray, longestForArray, shortestDeferring } = THRESHOLDS.forest;
  if (maxHeight !== undefined) return "heights";
  if (moves === "paper" || forest === "link-cut") return "link-cut";
  if (shape === undefined && forest === "auto" && length >= shortestMeanForRanges * size) return "ranges";
  if (shape === undefined && length > Math.min(longestForArray, longestMeanForArray * size)) return "table";
  return steps !== undefined || length < shortestDeferring ? "array" : "deferring";
}

export function describeForest(kind: ForestKind, workload: Workload, { moves }: Settings, isShared: boolean): Choice {
  const { length, size, shape } = workload;
  const choice = NAMES[kind];
  if (isShared) return { choice, reason: "threads share a chain" };
  if (kind === "heights") return { choice, reason: "the height is limited" };
  if (kind === "link-cut") return { choice, reason: moves === "paper" ? "as in the paper" : AS_SET };
  if (shape !== undefined) return { choice, reason: "the links of a kernel lead through its images" };
  return { choice, reason: `phrases have about ${plural(Math.round(length / Math.max(1, size)), "symbol")}` };
}
