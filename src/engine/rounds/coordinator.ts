import { setTimeout as sleep } from "node:timers/promises";
import type { ChainState } from "../../anneal/chain-state.js";
import { costOf } from "../../anneal/prices.js";
import { temperatureAt } from "../../anneal/schedules.js";
import type { Scheme } from "../../scheme/scheme.js";
import { isExact } from "../levels/level.js";
import type { Mark } from "../levels/stay.js";
import type { Remainder } from "../plan/budget.js";
import { tempers } from "../plan/plan.js";
import { describeTurn } from "../plan/proof-plan.js";
import { readTemperature, type Settings } from "../plan/settings.js";
import { PROOF_GRACE_SECONDS } from "../proof/hitting-sets.js";
import type { Prover } from "../proof/prover.js";
import type { StopReason } from "../result.js";
import { isCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { discardPhrases } from "../threads/garbage.js";
import { ChainSet } from "./chain-set.js";
import { Descent, type DescentOptions } from "./descent.js";
import { rungTemperatures, swapRungs } from "./ladder.js";
import type { ChainReport, Partner, Steering } from "./messages.js";
import { nextRound } from "./next-round.js";
import { choosePartners } from "./partners.js";
import { type Checkpoint, mostSteps, ofChains, type SearchState, snapshotOf, withRandom } from "./state.js";

/** How often the observer hears of a proof that has the threads. */
const NEWS_MILLISECONDS = 500;

/** Watches a search, and changes nothing in it. */
export interface RoundObserver {
  /** Before the first round, and after every one. `progress` is the share of the budget that is spent. */
  onRound?(state: Readonly<SearchState>, progress: number): void;
  /** Asked between rounds, and once more after the last one if that was complete. */
  wantsCheckpoint?(final: boolean): boolean;
  onCheckpoint?(checkpoint: Readonly<Checkpoint>): void;
}

export interface CoordinatorOptions extends Omit<DescentOptions, "chains"> {
  prover: Prover;
  observer: RoundObserver;
}

/** Runs rounds over the threads. Between them it hears the prover, swaps temperatures and crosses schemes. It updates `state` in place. */
export class Coordinator {
  /** With counted steps, the state after the round that found the best scheme. */
  atBest: SearchState | undefined;
  readonly chains: ChainSet;
  readonly descent: Descent;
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
    this.descent = new Descent({ ...options, chains: this.chains }, state);
    this.bestCost = costOf(ofChains(state).best, state.plan.bitCosts);
  }

  /** Returns why it stopped; undefined for the cancellation. */
  async run(states: ChainState[]): Promise<StopReason | undefined> {
    const { state, chains } = this;
    const { cancellation, planner, timeline } = this.options;
    timeline.enter("anneal");
    this.betweenRounds(0);
    if (this.reasonToStop() !== undefined || isCancelled(cancellation)) return this.reasonToStop();
    try {
      let complete =
        (await this.changeLevel()) && (chains.isOpen || (await chains.open(ofChains(state).level, state.plan, states)));
      // Opening the chains as they were is no part of the rounds' time.
      this.origin = now() - state.annealedSeconds;
      while (complete && this.reasonToStop() === undefined && !isCancelled(cancellation)) {
        await this.checkpoint(false);
        complete = (await this.changeLevel()) && (await this.lendThreads()) && (await this.round());
      }
      // A single round may have taken all the steps, and what they have found on tokens is still to be had in the text.
      if (complete && state.trial !== undefined && this.reasonToStop() === "steps") {
        complete = await this.changeLevel();
        this.betweenRounds(1);
      }
      // Half a round cannot be repeated step for step, but without a number of steps nothing can.
      const isWhole = complete || !planner.budget.isCounted;
      if (!planner.budget.isCounted) this.descent.promote();
      if (isWhole && chains.isOpen) await this.checkpoint(true);
      return isWhole ? this.reasonToStop() : undefined;
    } finally {
      chains.close();
    }
  }

  private reasonToStop(): StopReason | undefined {
    const { state } = this;
    const { target = -1, steps } = this.settings;
    const cost = state.trial === undefined ? this.bestCost : state.best.size;
    if (cost <= target) return "target";
    if (cost <= state.bound.size) return "optimal";
    if (state.wasStuck) return "stuck";
    return steps !== undefined && mostSteps(state) >= steps ? "steps" : undefined;
  }

  /** Returns false if it was cancelled. */
  private async changeLevel(): Promise<boolean> {
    const outcome = await this.descent.advance();
    if (outcome === "stayed") return true;
    this.bestCost = costOf(ofChains(this.state).best, this.state.plan.bitCosts);
    this.partners = [];
    return outcome === "moved";
  }

  /** Closes the chains for the proof's turn, if that is due, and opens them again. Returns false if it was cancelled. */
  private async lendThreads(): Promise<boolean> {
    const { state, chains } = this;
    const { prover, planner, timeline, cancellation } = this.options;
    const { level } = ofChains(state);
    const means = prover.turnDue(level);
    if (means === undefined) return true;
    planner.choices.provers = describeTurn();
    const [began, progress] = [now(), this.progress({ steps: 0, seconds: 0 })];
    await this.checkpoint(true);
    const states = await chains.states(this.takePartners());
    if (states === undefined) return false;
    chains.free();
    const proving = chains.waitFor(prover.takeTurn(means, state), PROOF_GRACE_SECONDS);
    while ((await Promise.race([proving, sleep(NEWS_MILLISECONDS, "news", { ref: false })])) === "news") {
      state.seconds = now() - this.options.began;
      this.betweenRounds(progress);
    }
    const isOpen = !isCancelled(cancellation) && (await chains.open(level, state.plan, states));
    timeline.charge("proof", now() - began);
    this.origin += now() - began;
    return isOpen;
  }

  private takeBest(scheme: Scheme, cost: number): void {
    if (cost >= this.bestCost) return;
    this.bestCost = cost;
    this.descent.offer(scheme);
  }

  /** Returns whether every chain finished its part. */
  private async round(): Promise<boolean> {
    const { state, settings, bestCost } = this;
    const { ladder, plan } = state;
    this.options.lz77.begin();
    const awaitsSolver = this.options.prover.plan?.exactWork === Number.POSITIVE_INFINITY;
    const { steps, seconds, crossing } = nextRound(state, this.left, {
      threadsPerChain: this.chains.threadsPerChain,
      awaitsSolver,
    });
    const since = mostSteps(state);
    state.temperatures = this.temperatures(this.progress({ steps: (steps ?? 0) / 2, seconds: seconds / 2 }));
    const task = {
      steps,
      began: now(),
      seconds,
      steering: this.steering,
      // When a bound comes depends on the clock, so it must not cut a counted round short.
      target: isExact(ofChains(state).level)
        ? Math.max(settings.target ?? 0, steps === undefined ? state.bound.size : 0)
        : 0,
      sendBelow: crossing ? Number.POSITIVE_INFINITY : bestCost,
    };
    this.steering = undefined;
    const tasks = this.takePartners().map((partner, chain) => ({
      partner,
      temperature: state.temperatures[ladder.chains.indexOf(chain)],
    }));
    const reports = this.collect(await this.chains.round(task, tasks, state.best.size));
    this.descent.promote(this.bestCost <= task.target || this.left.effort <= 0 ? undefined : since);
    if (reports !== undefined && crossing) this.partners = choosePartners(state, reports);
    const adapt = settings.ladder === undefined;
    if (tempers(plan)) withRandom(state, (random) => swapRungs(ladder, { ...state, adapt, random }));
    state.round++;
    this.betweenRounds(this.progress({ steps: 0, seconds: 0 }));
    return reports !== undefined;
  }

  /** Takes in what has been worked out beside the chains. A smaller scheme from there is crossed into all of them. */
  private betweenRounds(progress: number): void {
    const { state } = this;
    const { planner, prover, lz77, observer } = this.options;
    const { bound, scheme, steering } = prover.exchange(state, progress);
    const isNew = this.atBest === undefined || state.best.size < this.atBest.best.size;
    if (planner.budget.isCounted && isNew) this.atBest = snapshotOf(state);
    state.bound = bound;
    state.lz77 = lz77.size ?? state.lz77;
    // The exact solver knows only the whole text, and no limit on the height.
    const isOnText = ofChains(state).level.kind === "whole" && state.plan.maxHeight === undefined;
    if (isOnText && state.plan.without !== "steering") this.steering = steering;
    if (isOnText && scheme !== undefined && scheme.size < this.bestCost) {
      this.takeBest(scheme, scheme.size);
      this.descent.promote();
      this.partners = state.steps.map(() => ({ scheme, takes: "runs", follows: true }));
    }
    observer.onRound?.(state, progress);
  }

  private get left(): Remainder {
    return this.options.planner.budget.left(mostSteps(this.state), this.options.cancellation);
  }

  /** The share of the budget that is spent after so many further steps or seconds. */
  private progress(further: Pick<Mark, "steps" | "seconds">): number {
    const { unit, effort } = this.left;
    const spent = unit === "steps" ? mostSteps(this.state) : now() - this.origin;
    return Math.min(1, (spent + further[unit]) / Math.max(Number.MIN_VALUE, spent + effort));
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

  /** If the observer wants one. It can hold a trial on tokens, and no other. */
  private async checkpoint(final: boolean): Promise<void> {
    const { state } = this;
    const { observer, planner, cancellation } = this.options;
    if ((state.trial !== undefined && isExact(state.trial.level)) || !observer.wantsCheckpoint?.(final)) return;
    const chains = await this.chains.states(this.takePartners());
    // A crossover that the cancellation has cut short leaves a state that counted steps would not have passed through.
    if (chains !== undefined && !(planner.budget.isCounted && isCancelled(cancellation)))
      observer.onCheckpoint?.({ state, chains });
  }
}
