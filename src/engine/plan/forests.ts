import type { ForestKind } from "../../anneal/forests/forest.js";
import { plural } from "../../support/wording.js";
import type { Footprint } from "./memory.js";
import { AS_SET, type Choice } from "./plan.js";
import type { Settings } from "./settings.js";
import { THRESHOLDS } from "./thresholds.js";

const NAMES: Record<ForestKind, string> = {
  "link-cut": "link-cut trees",
  ranges: "ranges",
  table: "tiers over the phrase table",
  array: "tiers with parents",
  deferring: "tiers with parents, and deferred walks",
  heights: "burdens with parents and children",
};

/** For a chain on one thread. Which walks a deferring forest breaks off depends on its tiers, so counted steps never get one. */
export function forestFor(
  { kind, length }: Pick<Footprint, "kind" | "length">,
  size: number,
  { moves, forest = "auto", steps, maxHeight }: Settings,
): ForestKind {
  const { shortestMeanForRanges, longestMeanForArray, longestForArray, shortestDeferring } = THRESHOLDS.forest;
  if (maxHeight !== undefined) return "heights";
  if (moves === "paper" || forest === "link-cut") return "link-cut";
  if (kind !== "kernel" && forest === "auto" && length >= shortestMeanForRanges * size) return "ranges";
  if (kind !== "kernel" && length > Math.min(longestForArray, longestMeanForArray * size)) return "table";
  return steps !== undefined || length < shortestDeferring ? "array" : "deferring";
}

export function describeForest(
  kind: ForestKind,
  level: Footprint,
  size: number,
  { moves }: Settings,
  isShared: boolean,
): Choice {
  const choice = NAMES[kind];
  if (isShared) return { choice, reason: "threads share a chain" };
  if (kind === "heights") return { choice, reason: "the height is limited" };
  if (kind === "link-cut") return { choice, reason: moves === "paper" ? "as in the paper" : AS_SET };
  if (level.kind === "kernel") return { choice, reason: "the links of a kernel lead through its images" };
  return { choice, reason: `phrases have about ${plural(Math.round(level.length / Math.max(1, size)), "symbol")}` };
}
