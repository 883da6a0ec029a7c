import { plural } from "../../support/wording.js";
import { AS_SET, type Choice } from "./plan.js";
import type { Settings } from "./settings.js";
import { THRESHOLDS } from "./thresholds.js";

type Ends = Record<"hot" | "cold", number>;

/** The ends of the schedule for a text of so many phrases. If the user gives one, the other keeps clear of it. */
export function temperaturesFor(phrases: number, settings: Settings = {}, stepsPerPhrase = 0): Ends {
  const { hot, cold, moves, maxHeight = Number.POSITIVE_INFINITY } = settings;
  const { sparse, usual, paper, lowLimit } = THRESHOLDS.temperature;
  const share = shareOfWay(sparse.phrases, THRESHOLDS.phrases.sparse, phrases);
  const settled = shareOfWay(THRESHOLDS.chains.stepsTogether, THRESHOLDS.levels.spentPerPhrase, stepsPerPhrase);
  const suited = (end: keyof Ends, share: number): number =>
    moves === "paper" ? paper[end] : Number((sparse[end] * (usual[end] / sparse[end]) ** share).toFixed(3));
  return {
    hot: hot ?? Math.max(suited("hot", maxHeight > lowLimit ? share : Math.min(share, 1 - settled)), cold ?? 0),
    cold: cold ?? Math.min(suited("cold", share), hot ?? Number.POSITIVE_INFINITY),
  };
}

/** From 0 to 1, on a logarithmic scale. */
function shareOfWay(from: number, to: number, at: number): number {
  return Math.min(1, Math.max(0, Math.log(at / from) / Math.log(to / from)));
}

export function describeTemperatures({ hot, cold }: Ends, phrases: number, settings: Settings): Choice {
  const { ladder, schedule = "geometric", moves } = settings;
  if (ladder !== undefined) return { choice: `a ladder of ${ladder.join(", ")}`, reason: AS_SET };
  if (typeof schedule !== "string") return { choice: "a schedule of its own", reason: AS_SET };
  const suited = moves === "paper" ? "for the paper's moves" : `for about ${plural(phrases, "phrase")}`;
  return { choice: `${hot} to ${cold}, ${schedule}`, reason: (settings.hot ?? settings.cold) ? AS_SET : suited };
}
