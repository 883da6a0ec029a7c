import { setTimeout as sleep } from "node:timers/promises";
import type { Settings } from "../engine/plan/settings.js";
import { isSparse } from "../engine/plan/thresholds.js";
import type { SearchSummary } from "../engine/result.js";
import { now } from "../engine/threads/clock.js";

/** A trial takes this share of a run's time, within these seconds. */
const TRIAL = { share: 0.25, least: 0.01, most: 0.1 };
/** Threads are warm once they have taken so many steps, and their rate has not risen by this factor for so long. */
const WARM = { steps: 50_000, rise: 1.15, seconds: 0.3 };
/** Where steps are slow, those steps would take too long. */
const MOST_SECONDS = 2;

type TrialResult = Pick<SearchSummary, "steps" | "stop" | "size" | "kernel" | "plan">;
/** The last seconds of a run, with the plan of the whole one. Its result is thrown away. */
type Trial = (seconds: number) => Promise<TrialResult>;

/**
 * Does, for the threads of one slot, what only their first timed run would otherwise pay for. Each thread compiles the
 * moves for itself, and anew for other moves or another forest. The first run on a text also begins the proof that all share.
 */
export class WarmUp {
  private readonly compiled = new Set<string>();
  /** By text, so that they go when the text is dropped. */
  private readonly tried = new WeakMap<object, Set<string>>();
  private readonly sideIsIdle: () => Promise<unknown>;
  private readonly clock: () => number;

  constructor(sideIsIdle: () => Promise<unknown>, clock = now) {
    this.clock = clock;
    this.sideIsIdle = sideIsIdle;
  }

  /** Returns the steps a second of the last trial, if there was one that lasted. */
  async before(text: object, settings: Settings & { time: number }, trial: Trial): Promise<number | undefined> {
    const {
      time,
      model,
      moves,
      forest,
      kernel,
      maxHeight,
      exchange,
      bound,
      chains = settings.ladder?.length,
    } = settings;
    const code = [model, moves, forest, exchange, chains, maxHeight === undefined].join();
    const key = [code, time, settings.steps, kernel, maxHeight, bound].join();
    const tried = this.tried.get(text) ?? new Set();
    if (tried.has(key)) return undefined;

    const seconds = Math.min(TRIAL.most, Math.max(TRIAL.least, TRIAL.share * time));
    let last = { ...(await trial(seconds)), seconds };
    if (last.stop === "time") {
      await Promise.race([this.sideIsIdle(), sleep(1000 * MOST_SECONDS, undefined, { ref: false })]);
      const path = [code, last.plan.forest?.choice, last.kernel === null, isSparse(last.size)].join();
      if (!this.compiled.has(path)) last = await untilSteady(trial, seconds, this.clock);
      if (last.stop === "time") this.compiled.add(path);
    }
    if (last.stop !== "interrupted") this.tried.set(text, tried.add(key));
    return last.stop === "time" ? last.steps / last.seconds : undefined;
  }
}

/** Returns the last trial. One that ends before its time is the last. */
async function untilSteady(
  trial: Trial,
  firstSeconds: number,
  clock: () => number,
): Promise<TrialResult & { seconds: number }> {
  const began = clock();
  let [seconds, steps] = [firstSeconds, 0];
  let record = { rate: 0, at: 0 };
  for (;;) {
    const last = { ...(await trial(seconds)), seconds };
    const rate = last.steps / seconds;
    const spent = clock() - began;
    steps += last.steps;
    if (rate > WARM.rise * record.rate) record = { rate, at: spent };
    const isSteady = steps >= WARM.steps && spent - record.at >= WARM.seconds;
    if (isSteady || spent >= MOST_SECONDS || last.stop !== "time") return last;
    // On a long text, opening the chains can take all of a trial.
    if (last.steps === 0) seconds *= 2;
  }
}
