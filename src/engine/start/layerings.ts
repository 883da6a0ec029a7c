import { MOST_LAYERS } from "../../height/layered-copies.js";
import type { Copies } from "../../scheme/copies.js";
import { plural } from "../../support/wording.js";
import { THRESHOLDS } from "../plan/thresholds.js";

/** The rules for a start under a limit on the height: how many of the hops go to the long copies, and how those are laid out. */

/** A "tree" of editions, or a "ramp" of growing blocks. With no layers there are no long copies. */
export interface Layering {
  kind: "tree" | "ramp";
  layers: number;
}

/** A layering with its copies, and about the size that a scheme around them has. */
export interface Layout extends Layering {
  copies: Copies;
  estimate: number;
}

/** The next layerings to try, given those that have been, the best first. None once the best has been tried on both sides. */
export function nextLayerings(maxHeight: number, editions: number, tried: Layout[]): Layering[] {
  if (maxHeight === 0) return [];
  const { shares, first, rampShare, fewEditions, editionShare } = THRESHOLDS.layers;
  const most = Math.min(maxHeight, MOST_LAYERS);
  const kind = editions > 1 ? "tree" : "ramp";
  // A few editions have no use for many layers.
  const usable = kind === "tree" ? Math.min(most, 2 * editions) : most;
  const layersAt = (share: number): number => Math.max(1, Math.min(Math.round(share * usable), most - 1));
  const untried = (of: Layering["kind"], counts: number[]): Layering[] =>
    [...new Set(counts)]
      .filter((layers) => !tried.some((layout) => layout.kind === of && layout.layers === layers))
      .map((layers) => ({ kind: of, layers }));
  const best = tried.find((layout) => layout.kind === kind);
  if (best === undefined) return untried(kind, first.map(layersAt));
  const steps = [...new Set(shares.map(layersAt))];
  const beside = untried(
    kind,
    [-1, 1].flatMap((way) => steps[steps.indexOf(best.layers) + way] ?? []),
  );
  // Each edition costs a phrase or two, which a ramp saves where they are tiny. Where they are few, they may be none.
  const isDoubtful = kind === "tree" && (editions < fewEditions || editions > editionShare * best.estimate);
  return [...beside, ...untried("ramp", isDoubtful ? [Math.max(1, Math.round(rampShare * most))] : [])];
}

/** Copies that cover little of the text are found as well by the parse of the gaps. */
export function isWorthParsing({ copies: { starts, ends } }: Layout, textLength: number): boolean {
  return (
    starts.reduce((covered, start, copy) => covered + ends[copy] - start, 0) >
    THRESHOLDS.layers.leastCovered * textLength
  );
}

/** The copies are phrases, and so is a part of each gap. The rest of a gap costs the more, the fewer hops are left for it. */
export function layoutOf(layering: Layering, copies: Copies, textLength: number, maxHeight: number): Layout {
  const { phraseLength, crowding } = THRESHOLDS.layers;
  const { starts, ends } = copies;
  let [gaps, gapLength] = [0, textLength];
  for (let copy = 0; copy < starts.length; copy++) {
    gaps += Number(starts[copy] > (ends[copy - 1] ?? 0));
    gapLength -= ends[copy] - starts[copy];
  }
  const factor = 1 + crowding.factor / (maxHeight - layering.layers + 0.5) ** crowding.power;
  return { ...layering, copies, estimate: starts.length + gaps + (factor * gapLength) / phraseLength };
}

export function describeLayering({ kind, layers }: Layering, editions: number): string {
  if (layers === 0) return "a greedy parse whose height rises slowly";
  const layout = kind === "tree" ? `a tree of ${plural(editions, "edition")}` : "growing blocks";
  return `long copies in ${layout}, with up to ${plural(layers, "hop")}`;
}
