import type { Settings } from "../engine/plan/settings.js";
import type { SearchSummary } from "../engine/result.js";
import { storable } from "../runs/manifest.js";
import { median } from "../support/statistics.js";

/** A run was held up if it has under this share of the usual steps. */
const HELD_UP_SHARE = 0.7;
/** So few that a machine which has become slower for good soon sets the pace. */
const REMEMBERED = 9;
/** Further attempts at a run: at most so many, and so many seconds in all. A pause costs a longer run little. */
const REPEATS = { most: 5, seconds: 4 };

/** The steps that the latest runs of one text and settings have got. */
class Pace {
  private readonly latest: number[] = [];

  note(steps: number): void {
    if (this.latest.push(steps) > REMEMBERED) this.latest.shift();
  }

  /** Makes a run again if a collection, the compiler or another program has held it up. Its size plays no part in that. */
  async keep<Outcome extends { summary: Pick<SearchSummary, "steps" | "stop"> }>(
    time: number,
    attempt: () => Promise<Outcome>,
  ): Promise<Outcome> {
    const enough = this.latest.length === 0 ? 0 : HELD_UP_SHARE * median(this.latest);
    let kept = await attempt();
    for (let left = Math.min(REPEATS.most, Math.floor(REPEATS.seconds / time)); left > 0; left--) {
      if (kept.summary.stop !== "time" || kept.summary.steps >= enough) break;
      const next = await attempt();
      if (next.summary.stop === "interrupted") break;
      if (next.summary.stop !== "time" || next.summary.steps > kept.summary.steps) kept = next;
    }
    if (kept.summary.stop === "time") this.note(kept.summary.steps);
    return kept;
  }
}

/** The paces of a runner. Those of a text go when the text is dropped. */
export class Paces {
  private readonly byText = new WeakMap<object, Map<string, Pace>>();

  of(text: object, settings: Settings): Pace {
    const key = JSON.stringify({ ...storable(settings), seed: undefined });
    const paces = this.byText.get(text) ?? new Map<string, Pace>();
    const pace = paces.get(key) ?? new Pace();
    this.byText.set(text, paces.set(key, pace));
    return pace;
  }
}
