import { plural } from "../../support/wording.js";
import { AS_SET, type Choice } from "./plan.js";
import type { Settings } from "./settings.js";
import { THRESHOLDS, valueAt } from "./thresholds.js";

/** The ends of the schedule for a text of so many phrases. If the user gives one, the other keeps clear of it. */
export function temperaturesFor(
  phrases: number,
  { hot, cold, moves, maxHeight = Number.POSITIVE_INFINITY }: Settings = {},
  stepsPerPhrase = 1,
): { hot: number; cold: number } {
  const { temperature } = THRESHOLDS;
  const underLimit = maxHeight <= temperature.low.height ? valueAt(temperature.low.hot, stepsPerPhrase) : 0;
  const suited = (end: "hot" | "cold"): number =>
    moves === "paper" ? temperature.paper[end] : Number(valueAt(temperature[end], phrases).toFixed(3));
  return {
    hot: hot ?? Math.max(suited("hot"), Number(underLimit.toFixed(3)), cold ?? 0),
    cold: cold ?? Math.min(suited("cold"), hot ?? Number.POSITIVE_INFINITY),
  };
}

export function describeTemperatures(phrases: number, settings: Settings, stepsPerPhrase?: number): Choice {
  const { ladder, schedule = "geometric", moves } = settings;
  if (ladder !== undefined) return { choice: `a ladder of ${ladder.join(", ")}`, reason: AS_SET };
  if (typeof schedule !== "string") return { choice: "a schedule of its own", reason: AS_SET };
  const { hot, cold } = temperaturesFor(phrases, settings, stepsPerPhrase);
  const suited = moves === "paper" ? "for the paper's moves" : `for about ${plural(phrases, "phrase")}`;
  const raised =
    hot > temperaturesFor(phrases, settings).hot ? ", with time to settle under a low limit on the height" : "";
  return {
    choice: `${hot} to ${cold}, ${schedule}`,
    reason: (settings.hot ?? settings.cold) ? AS_SET : suited + raised,
  };
}
