import { setTimeout as sleep } from "node:timers/promises";
import type { ChainState } from "../../anneal/chain-state.js";
import { costOf } from "../../anneal/prices.js";
import { temperatureAt } from "../../anneal/schedules.js";
import type { Scheme } from "../../scheme/scheme.js";
import { usableCores } from "../../support/machine.js";
import { isExact } from "../levels/level.js";
import type { Remainder } from "../plan/budget.js";
import { tempers } from "../plan/plan.js";
import { readTemperature } from "../plan/settings.js";
import type { Prover } from "../proof/prover.js";
import type { StopReason } from "../result.js";
import { isCancelled, unlessCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { discardPhrases } from "../threads/garbage.js";
import { ChainSet } from "./chain-set.js";
import { choosePartners, isCrossoverDue } from "./crossovers.js";
import { Descent } from "./descent.js";
import { rungTemperatures, swapRungs } from "./ladder.js";
import type { ChainReport, Partner, Steering } from "./messages.js";
import { addCounts } from "./remote-chains.js";
import { roundLength } from "./round-length.js";
import type { Search } from "./search.js";
import { freshChains, markOf, mostSteps, ofChains, type SearchState, snapshotOf, withRandom } from "./state.js";

/** How often the observer hears of a proof that has the threads. */
const NEWS_MILLISECONDS = 500;

/** Runs rounds over the threads. Between them it hears the prover, swaps temperatures and crosses schemes. It updates `state` in place. */
export class Coordinator {
  /** With counted steps, the state after the round that found the best scheme. */
  atBest: SearchState | undefined;
  readonly descent: Descent;
  private readonly chains: ChainSet;
  private bestCost: number;
  /** For the start of the next round; the partners by chain. */
  private partners: Partner[] = [];
  private steering: Steering | undefined;

  constructor(
    private readonly search: Search,
    private readonly state: SearchState,
    states: ChainState[],
    private readonly prover: Prover,
  ) {
    // An exact solver that may end the search gets a core to itself. `solve` has left it one already.
    const cedes = prover.plan?.exactWork === Number.POSITIVE_INFINITY && search.planner.options.role === undefined;
    this.chains = new ChainSet(search, states, cedes ? Math.max(1, usableCores() - 1) : Number.POSITIVE_INFINITY);
    this.descent = new Descent(search, state, () => this.leave("levels"));
    this.bestCost = costOf(ofChains(state).best, state.plan.bitCosts);
  }

  /** Returns why it stopped; undefined for the cancellation. */
  async run(): Promise<StopReason | undefined> {
    const { state, chains } = this;
    const { cancellation, planner, timeline } = this.search;
    const goesOn = (): boolean => this.reasonToStop() === undefined && !isCancelled(cancellation);
    timeline.enter("anneal");
    this.betweenRounds(0);
    if (!goesOn()) return this.reasonToStop();
    try {
      let complete = true;
      while (complete && goesOn()) {
        await this.checkpoint(false);
        await this.changeLevel();
        await this.lendThreads();
        complete = (await chains.open(ofChains(state).level, state.plan)) && (await this.round());
      }
      // A single round may have taken all the steps, and what they have found on tokens is still to be had in the text.
      if (complete && state.trial !== undefined && this.reasonToStop() === "steps") {
        await this.changeLevel();
        this.betweenRounds(1);
      }
      // Half a round cannot be repeated step for step, but without a number of steps nothing can.
      if (!planner.budget.isCounted) this.descent.promote();
      else if (!complete) return undefined;
      await this.checkpoint(true);
      return this.reasonToStop();
    } finally {
      chains.close();
    }
  }

  private reasonToStop(): StopReason | undefined {
    const { state } = this;
    const { target = -1, steps } = this.search.planner.settings;
    const cost = state.trial === undefined ? this.bestCost : state.best.size;
    if (cost <= target) return "target";
    if (cost <= state.bound.size) return "optimal";
    if (state.wasStuck) return "stuck";
    return steps !== undefined && mostSteps(state) >= steps ? "steps" : undefined;
  }

  /** Closes the chains and has their memory back, before other work takes its own. */
  private leave(phase: "levels" | "proof"): void {
    this.search.timeline.enter(phase);
    this.chains.close();
    this.search.crew.collect();
  }

  /** If another level is due, all chains begin anew from its best scheme. Mostly none is. */
  private async changeLevel(): Promise<void> {
    const { state } = this;
    const { cancellation } = this.search;
    const descending = this.descent.descend(() => this.left, cancellation);
    if ((await unlessCancelled(descending, cancellation, 0)) === false) return;
    const { best } = ofChains(state);
    const seed = withRandom(state, (random) => random.bits());
    this.bestCost = costOf(best, state.plan.bitCosts);
    this.partners = [];
    if (!isCancelled(cancellation)) this.chains.waiting = freshChains(best, seed, state.plan.chains);
  }

  /** Gives the threads and the chains' memory to the proof, if its turn is due. */
  private async lendThreads(): Promise<void> {
    const means = this.prover.turnDue(this.progress(0));
    if (means === undefined) return;
    await this.checkpoint(true);
    const states = await this.chains.states(this.partners.splice(0));
    this.leave("proof");
    const proving = this.prover.takeTurn(means);
    while ((await Promise.race([proving, sleep(NEWS_MILLISECONDS, "news", { ref: false })])) === "news")
      this.betweenRounds(this.progress(0));
    this.chains.waiting = states;
  }

  private takeBest(scheme: Scheme, cost: number): void {
    if (cost >= this.bestCost) return;
    this.bestCost = cost;
    this.descent.offer(scheme);
  }

  /** Returns whether every chain finished its part. */
  private async round(): Promise<boolean> {
    const { state, steering, left } = this;
    const { settings } = this.search.planner;
    const { ladder, plan } = state;
    this.search.timeline.enter("anneal");
    const [since, began] = [mostSteps(state), now()];
    const length = roundLength(state, left, this.chains.isShared);
    const steps = left.unit === "steps" ? length : undefined;
    const crossing = isCrossoverDue(state, this.progress(length));
    state.temperatures = this.temperatures(this.progress(length / 2));
    // When a bound comes depends on the clock, so it must not cut a counted round short.
    const ending = Math.max(settings.target ?? 0, steps === undefined ? state.bound.size : 0);
    const target = isExact(ofChains(state).level) ? ending : 0;
    const sendBelow = crossing ? Number.POSITIVE_INFINITY : this.bestCost;
    const tasks = state.steps.map((_, chain) => {
      const temperature = state.temperatures[ladder.chains.indexOf(chain)];
      return { steps, target, steering, sendBelow, temperature, partner: this.partners[chain] };
    });
    [this.steering, this.partners] = [undefined, []];
    const reports = this.collect(await this.chains.round(tasks, length, state.best.size));
    state.annealedSeconds += now() - began;
    this.descent.promote(this.bestCost <= target || this.left.effort <= 0 ? undefined : since);
    if (reports !== undefined && crossing) this.partners = choosePartners(state, reports);
    if (tempers(plan)) withRandom(state, (random) => swapRungs(state, random, settings.ladder === undefined));
    state.round++;
    this.betweenRounds(this.progress(0));
    return reports !== undefined;
  }

  /** Takes in what has been worked out beside the chains. A smaller scheme from there is crossed into all of them. */
  private betweenRounds(progress: number): void {
    const { state, prover } = this;
    const { planner, observer, began } = this.search;
    const { scheme, steering } = prover.exchange(progress);
    state.seconds = now() - began;
    const isNew = this.atBest === undefined || state.best.size < this.atBest.best.size;
    if (planner.budget.isCounted && isNew) this.atBest = snapshotOf(state);
    state.bound = prover.bound;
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
    return this.search.planner.budget.left(mostSteps(this.state), this.search.cancellation);
  }

  /** The share of the budget that is spent after so much further effort. Time outside the rounds is no part of it. */
  private progress(further: number): number {
    const { unit, effort } = this.left;
    const spent = markOf(this.state)[unit];
    return Math.min(1, (spent + further) / Math.max(Number.MIN_VALUE, spent + effort));
  }

  private temperatures(progress: number): number[] {
    const { schedule = "geometric", ladder } = this.search.planner.settings;
    const { plan } = this.state;
    if (ladder !== undefined)
      return this.state.steps.map((_, rung) => ladder[rung % ladder.length]).sort((a, b) => a - b);
    const centre = readTemperature(temperatureAt(schedule, plan.hot, plan.cold, progress), "what the schedule returns");
    return rungTemperatures(this.state.ladder, centre);
  }

  /** Takes in the chains' reports, and returns them unless the cancellation cut any short. */
  private collect(reports: ChainReport[] | undefined): ChainReport[] | undefined {
    const { state } = this;
    for (const [chain, { cost, bestCost, best, steps, stuck, tally, races }] of reports?.entries() ?? []) {
      state.sizes[chain] = cost;
      state.steps[chain] += steps;
      state.wasStuck ||= stuck;
      state.races.conflicts += races?.conflicts ?? 0;
      state.races.mended += races?.mended ?? 0;
      state.tally = addCounts(state.tally, tally);
      discardPhrases(best?.size ?? 0);
      if (best !== undefined) this.takeBest(best, bestCost);
    }
    return reports?.every(({ complete }) => complete) ? reports : undefined;
  }

  /** If the observer wants one. It can hold a trial on tokens, and no other. */
  private async checkpoint(final: boolean): Promise<void> {
    const { state } = this;
    const { observer, planner, cancellation } = this.search;
    if ((state.trial !== undefined && isExact(state.trial.level)) || !observer.wantsCheckpoint?.(final)) return;
    const chains = await this.chains.states(this.partners.splice(0));
    // A crossover that the cancellation has cut short leaves a state that counted steps would not have passed through.
    if (chains !== undefined && !(planner.budget.isCounted && isCancelled(cancellation)))
      observer.onCheckpoint?.({ state, chains });
  }
}
