import { MOST_LAYERS } from "../../height/layered-copies.js";
import { type Copies, CopyList } from "../../scheme/copies.js";
import { plural } from "../../support/wording.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { isCancelled } from "../threads/cancellation.js";
import type { Preparation } from "./start.js";

/** The rules for a start under a limit on the height: how many of the hops go to the long copies, and how those are laid out. */

/** Long copies that take at most `layers` hops, and about the size that a scheme around them has. */
export interface Layout {
  layers: number;
  copies: Copies;
  estimate: number;
  about: string;
}

/**
 * The best tree of editions and the best ramp of growing blocks, by rising estimate. Within one kind that foretells the
 * annealed size better than a first parse does. The long copies get half of the hops at first, and then an eighth more
 * or fewer for as long as that helps and there is time.
 */
export async function bestLayouts(preparation: Preparation, maxHeight: number): Promise<Layout[]> {
  const { text, crew, planner, cancellation, leaveTimeFor } = preparation;
  const secondsLeft = (): number => planner.budget.left(0, cancellation).seconds;
  const enough = (1 - THRESHOLDS.time.stay) * secondsLeft();
  const chunks = await text.chunks(crew);
  const groups = await crew.call((host) => host.groupChunks(chunks));
  const editions = await crew.call((host) => host.findEditions(text.symbols, groups));
  const [count, most] = [editions.length, Math.min(maxHeight, MOST_LAYERS)];
  const bestOf = async (kind: "tree" | "ramp", usable: number): Promise<Layout> => {
    const about = `long copies in ${kind === "tree" ? `a tree of ${plural(count, "edition")}` : "growing blocks"}`;
    const layoutOf = async (layers: number): Promise<Layout> => {
      const copies = await crew.call((host) => host.layeredCopies(text.symbols, groups, editions, kind, layers));
      const estimate = estimateOf(copies, text.length, maxHeight - layers);
      return { layers, copies, estimate, about: `${about}, with up to ${plural(layers, "hop")}` };
    };
    const layersAt = (eighths: number): number => Math.max(1, Math.min(Math.round((eighths / 8) * usable), most - 1));
    const [choices, tried] = [[...new Set([1, 2, 3, 4, 5, 6, 7].map(layersAt))], [] as Layout[]];
    for (let next = [...new Set([4, 5].map(layersAt))]; next.length > 0; ) {
      tried.push(...(await Promise.all(next.map(layoutOf))));
      const [best] = tried.sort(byEstimate);
      leaveTimeFor?.(best.estimate);
      const beside = [-1, 1].flatMap((way) => choices[choices.indexOf(best.layers) + way] ?? []);
      const hasTime = !isCancelled(cancellation) && secondsLeft() >= enough;
      next = hasTime ? beside.filter((layers) => !tried.some((layout) => layout.layers === layers)) : [];
    }
    return tried[0];
  };
  const copies = new CopyList().finish();
  const about = "a greedy parse whose height rises slowly";
  const plain = { layers: 0, copies, about, estimate: estimateOf(copies, text.length, maxHeight) };
  if (maxHeight === 0) return [plain];
  // A few editions have no use for many layers.
  const trees = count > 1 ? [await bestOf("tree", Math.min(most, 2 * count))] : [];
  const ramps = count < THRESHOLDS.height.fewEditions ? [await bestOf("ramp", most)] : [];
  return [...trees, [plain, ...ramps].sort(byEstimate)[0]].sort(byEstimate);
}

function byEstimate(first: Layout, second: Layout): number {
  return first.estimate - second.estimate;
}

/** The copies are phrases, and so is a part of each gap. The rest of a gap costs the more, the fewer hops are left for it. */
function estimateOf({ starts, ends }: Copies, textLength: number, hops: number): number {
  const { phraseLength, crowding } = THRESHOLDS.height;
  let [gaps, gapLength] = [0, textLength];
  for (let copy = 0; copy < starts.length; copy++) {
    gaps += Number(starts[copy] > (ends[copy - 1] ?? 0));
    gapLength -= ends[copy] - starts[copy];
  }
  return starts.length + gaps + ((1 + crowding.factor / (hops + 0.5) ** crowding.power) * gapLength) / phraseLength;
}
