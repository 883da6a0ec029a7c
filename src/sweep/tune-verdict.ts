import { plural } from "../support/wording.js";
import type { TuneResult } from "./tuning.js";

/** What a tuning found, in one sentence. */
export function verdictOf({ verdict, comparison }: Pick<TuneResult, "verdict" | "comparison">): string {
  if (verdict === "nothing-to-tune") return "There is nothing to tune: the first parse is already optimal.";
  if (comparison === null) return "There was too little time to compare anything, so the defaults stand.";
  const { change, pairs, p } = comparison;
  const by =
    change === 0
      ? "the same size as"
      : `${Math.abs(100 * change).toFixed(3)}% ${change < 0 ? "smaller" : "larger"} than`;
  const measured = `on ${plural(pairs, "pair")} of runs with fresh seeds, the best candidate's schemes were ${by} the defaults' (p ${p < 0.001 ? "< 0.001" : `= ${p.toFixed(3)}`})`;
  const opening =
    verdict === "noise"
      ? "The difference is noise"
      : verdict === "better"
        ? "The winner beats the defaults"
        : "The defaults are better";
  return `${opening}: ${measured}.`;
}
