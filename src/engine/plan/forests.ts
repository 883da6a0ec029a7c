import type { ForestKind } from "../../anneal/forests/forest.js";
import { plural } from "../../support/wording.js";
import type { Footprint } from "./memory.js";
import { AS_SET, type Choice } from "./plan.js";
import type { Settings } from "./settings.js";
import { isLong, THRESHOLDS } from "./thresholds.js";

const NAMES: Record<ForestKind, string> = {
  "link-cut": "link-cut trees",
  ranges: "ranges",
  table: "tiers over the phrase table",
  array: "tiers with parents",
  deferring: "tiers with parents, and deferred walks",
  heights: "burdens with parents and children",
};

/** For a chain on one thread. Which walks a deferring forest breaks off depends on its tiers, so counted steps never get one. */
export function forestFor(level: Pick<Footprint, "kind" | "length">, size: number, settings: Settings): ForestKind {
  const { kind, length } = level;
  const { moves, forest = "auto", steps, maxHeight } = settings;
  if (maxHeight !== undefined) return "heights";
  if (moves === "paper" || forest === "link-cut") return "link-cut";
  // The links of a kernel lead through its images, which only a forest with parents can follow.
  if (kind !== "kernel" && forest === "auto" && length >= THRESHOLDS.phrases.huge * size) return "ranges";
  if (kind !== "kernel" && length > THRESHOLDS.phrases.long * size) return "table";
  return steps === undefined && isLong(level) ? "deferring" : "array";
}

export function describeForest(kind: ForestKind, meanLength: number, isShared: boolean): Choice {
  const required = { heights: "the height is limited", "link-cut": AS_SET }[kind as string];
  const usual = isShared ? "threads share a chain" : `phrases have about ${plural(Math.round(meanLength), "symbol")}`;
  return { choice: NAMES[kind], reason: required ?? usual };
}
