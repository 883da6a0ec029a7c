import type { ChainState } from "../../anneal/chain-state.js";
import { costOf } from "../../anneal/prices.js";
import { temperatureAt } from "../../anneal/schedules.js";
import type { Scheme } from "../../scheme/scheme.js";
import { tempers } from "../plan/plan.js";
import type { Planner } from "../plan/planner.js";
import type { Settings } from "../plan/settings.js";
import { readTemperature } from "../plan/settings.js";
import type { Prover } from "../proof/prover.js";
import type { StopReason } from "../result.js";
import type { IndexedText } from "../text/indexed-text.js";
import type { Lz77Aside } from "../text/lz77-aside.js";
import type { Cancellation } from "../threads/cancellation.js";
import { isCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { discardPhrases } from "../threads/garbage.js";
import type { Thread } from "../threads/pool.js";
import type { Timeline } from "../threads/timeline.js";
import { ChainSet } from "./chain-set.js";
import { rungTemperatures, swapRungs } from "./ladder.js";
import { LevelChanges } from "./level-changes.js";
import type { ChainReport, ChainSetup, Partner, Steering } from "./messages.js";
import type { Budget } from "./next-round.js";
import { nextRound } from "./next-round.js";
import { choosePartners } from "./partners.js";
import type { Checkpoint, SearchState } from "./state.js";
import { bestOnLevel, mostSteps, snapshotOf, withRandom } from "./state.js";

/** Watches a search, and changes nothing in it. */
export interface RoundObserver {
  /** Before the first round, and after every one. `progress` is the share of the budget that is spent. */
  onRound?(state: Readonly<SearchState>, progress: number): void;
  /** Asked between rounds, and once more after the last one if that was complete. */
  wantsCheckpoint?(final: boolean): boolean;
  onCheckpoint?(checkpoint: Readonly<Checkpoint>): void;
}

export interface CoordinatorOptions {
  text: IndexedText;
  threads: Thread[];
  planner: Planner;
  prover: Prover;
  cancellation: Cancellation;
  /** When the search began, on the clock of `now`; for a resumed one, when it would have. */
  began: number;
  observer: RoundObserver;
  lz77: Lz77Aside;
  timeline: Timeline;
}

/** Runs rounds over the threads. Between them it hears the prover, swaps temperatures and crosses schemes. It updates `state` in place. */
export class Coordinator {
  /** With counted steps, the state after the round that found the best scheme. */
  atBest: SearchState | undefined;
  readonly chains: ChainSet;
  private readonly options: CoordinatorOptions;
  private readonly settings: Settings;
  private readonly state: SearchState;
  private bestCost: number;
  /** For the start of the next round; the partners by chain. */
  private partners: Partner[] = [];
  private steering: Steering | undefined;
  /** When the rounds began, or would have. */
  private origin = now();

  constructor(options: CoordinatorOptions, state: SearchState) {
    this.options = options;
    this.settings = options.planner.settings;
    this.state = state;
    this.chains = new ChainSet({ ...options, proof: options.prover.plan });
    this.bestCost = costOf(bestOnLevel(state), state.plan.bitCosts);
  }

  /** Returns why it stopped; undefined for the cancellation, which may have come before there were `buffers`. */
  async run(buffers: ChainSetup["buffers"] | undefined, states: ChainState[]): Promise<StopReason | undefined> {
    const { state, chains } = this;
    const { cancellation, observer, planner, timeline } = this.options;
    timeline.enter("anneal");
    this.betweenRounds(0);
    if (buffers === undefined || this.reasonToStop() !== undefined || isCancelled(cancellation))
      return this.reasonToStop();
    const levels = new LevelChanges({ ...this.options, chains }, state, buffers);
    try {
      let complete = (await this.changeLevel(levels)) && (chains.isOpen || (await levels.reopen(states)));
      // Opening the chains as they were is no part of the rounds' time.
      this.origin = now() - state.annealedSeconds;
      while (complete && this.reasonToStop() === undefined && !isCancelled(cancellation)) {
        if (observer.wantsCheckpoint?.(false)) await this.checkpoint();
        complete = (await this.changeLevel(levels)) && (await this.round());
      }
      // A single round may have taken all the steps, and what they have found in tokens is still to be had in bytes.
      if (complete && state.coarse !== undefined && this.reasonToStop() === "steps") {
        complete = await this.changeLevel(levels);
        this.betweenRounds(1);
      }
      // Half a round cannot be repeated step for step, but without a number of steps nothing can.
      const resumable = complete || (!planner.isCounted && chains.isOpen);
      if (resumable && observer.wantsCheckpoint?.(true)) await this.checkpoint();
      return complete || !planner.isCounted ? this.reasonToStop() : undefined;
    } finally {
      chains.close();
    }
  }

  private reasonToStop(): StopReason | undefined {
    const { target, steps } = this.settings;
    const cost = this.state.coarse === undefined ? this.bestCost : this.state.best.size;
    if (target !== undefined && cost <= target) return "target";
    if (cost <= this.state.bound.size) return "optimal";
    if (this.state.wasStuck) return "stuck";
    return steps !== undefined && mostSteps(this.state) >= steps ? "steps" : undefined;
  }

  /** Returns false if it was cancelled. */
  private async changeLevel(levels: LevelChanges): Promise<boolean> {
    const outcome = await levels.next();
    if (outcome === "stayed") return true;
    this.bestCost = costOf(bestOnLevel(this.state), this.state.plan.bitCosts);
    this.partners = [];
    return outcome === "moved";
  }

  private takeBest(scheme: Scheme, cost: number): void {
    const { state } = this;
    if (cost >= this.bestCost) return;
    this.bestCost = cost;
    if (state.coarse !== undefined) state.coarse = { ...state.coarse, best: scheme };
    else Object.assign(state, { best: scheme, secondsToBest: now() - this.options.began });
  }

  /** Returns whether every chain finished its part. */
  private async round(): Promise<boolean> {
    const { state, settings, bestCost } = this;
    const { ladder, plan } = state;
    const { steps, seconds, crossing } = nextRound(state, this.budget());
    state.temperatures = this.temperatures(this.progress((steps ?? 0) / 2, seconds / 2));
    const task = {
      steps,
      began: now(),
      seconds,
      steering: this.steering,
      // When a bound comes depends on the clock, so it must not cut a counted round short.
      target: state.coarse ? 0 : Math.max(settings.target ?? 0, steps === undefined ? state.bound.size : 0),
      sendBelow: crossing ? Number.POSITIVE_INFINITY : bestCost,
    };
    this.steering = undefined;
    const tasks = this.takePartners().map((partner, chain) => ({
      partner,
      temperature: state.temperatures[ladder.chains.indexOf(chain)],
    }));
    const reports = this.collect(await this.chains.round(task, tasks, state.best.size));
    if (reports !== undefined && crossing) this.partners = choosePartners(state, reports);
    const adapt = settings.ladder === undefined;
    if (tempers(plan)) withRandom(state, (random) => swapRungs(ladder, { ...state, adapt, random }));
    state.round++;
    this.betweenRounds(this.progress(0, 0));
    return reports !== undefined;
  }

  /** Takes in what has been worked out beside the chains. A smaller scheme from there is crossed into all of them. */
  private betweenRounds(progress: number): void {
    const { state } = this;
    const { planner, prover, lz77, observer } = this.options;
    const { bound, scheme, steering } = prover.exchange(state, progress);
    const isNew = this.atBest === undefined || state.best.size < this.atBest.best.size;
    if (planner.isCounted && isNew) this.atBest = snapshotOf(state);
    state.bound = bound;
    state.lz77 = lz77.size ?? state.lz77;
    // The exact solver knows only the whole text.
    const isOnText = state.kernel === undefined && state.coarse === undefined;
    if (isOnText && state.plan.without !== "steering") this.steering = steering;
    if (isOnText && scheme !== undefined && scheme.size < this.bestCost) {
      this.takeBest(scheme, scheme.size);
      this.partners = state.steps.map(() => ({ scheme, takes: "runs", follows: true }));
    }
    observer.onRound?.(state, progress);
  }

  private budget(): Budget {
    const { cancellation, prover } = this.options;
    return {
      steps: this.settings.steps,
      secondsLeft: cancellation.deadline - now(),
      threadsPerChain: this.chains.threadsPerChain,
      awaitsSolver: prover.plan?.exactWork === Number.POSITIVE_INFINITY,
    };
  }

  /** The share of the budget that is spent after so many further steps or seconds. */
  private progress(steps: number, seconds: number): number {
    const { settings } = this;
    const { cancellation } = this.options;
    const share =
      settings.steps === undefined
        ? (now() + seconds - this.origin) / (cancellation.deadline - this.origin)
        : (mostSteps(this.state) + steps) / settings.steps;
    return Math.min(1, Math.max(0, share));
  }

  private temperatures(progress: number): number[] {
    const { schedule = "geometric", ladder } = this.settings;
    const { plan } = this.state;
    if (ladder !== undefined)
      return this.state.steps.map((_, rung) => ladder[rung % ladder.length]).sort((a, b) => a - b);
    const centre = readTemperature(temperatureAt(schedule, plan.hot, plan.cold, progress), "what the schedule returns");
    return rungTemperatures(this.state.ladder, centre);
  }

  private takePartners(): (Partner | undefined)[] {
    const partners = this.partners.splice(0);
    return this.state.steps.map((_, chain) => partners[chain]);
  }

  /** Takes in the chains' reports, and returns them unless the cancellation cut any short. */
  private collect(reports: ChainReport[] | undefined): ChainReport[] | undefined {
    const { state } = this;
    state.seconds = now() - this.options.began;
    state.annealedSeconds = now() - this.origin;
    if (reports === undefined) return undefined;
    for (const [chain, { cost, bestCost, best, steps, stuck, tally, conflicts = 0, mended = 0 }] of reports.entries()) {
      state.sizes[chain] = cost;
      state.steps[chain] += steps;
      state.wasStuck ||= stuck;
      state.races.conflicts += conflicts;
      state.races.mended += mended;
      for (const kind of tally.proposed.keys()) {
        state.tally.proposed[kind] += tally.proposed[kind];
        state.tally.accepted[kind] += tally.accepted[kind];
      }
      discardPhrases(best?.size ?? 0);
      if (best !== undefined) this.takeBest(best, bestCost);
    }
    return reports.every(({ complete }) => complete) ? reports : undefined;
  }

  private async checkpoint(): Promise<void> {
    const { state } = this;
    const chains = await this.chains.states(this.takePartners());
    // A crossover that the cancellation has cut short leaves a state that counted steps would not have passed through.
    const isExact = this.settings.steps === undefined || !isCancelled(this.options.cancellation);
    if (chains !== undefined && isExact) this.options.observer.onCheckpoint?.({ state, chains });
  }
}
