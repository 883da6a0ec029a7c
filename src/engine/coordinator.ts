import type { ChainState } from "../anneal/chain.js";
import { freshState } from "../anneal/chain.js";
import { costOf } from "../anneal/prices.js";
import { temperatureAt } from "../anneal/schedules.js";
import type { KernelBuffers } from "../kernel/kernel-index.js";
import type { Scheme } from "../scheme/scheme.js";
import type { IndexBuffers } from "../suffix/text-index.js";
import { Random } from "../support/random.js";
import { type Cancellation, isCancelled, unlessCancelled } from "./cancellation.js";
import { now } from "./clock.js";
import { discardPhrases } from "./garbage.js";
import type { IndexedText } from "./indexed-text.js";
import { nextShape } from "./kernel-growth.js";
import { rungTemperatures, swapRungs } from "./ladder.js";
import type { Chains } from "./own-chains.js";
import { OwnChains } from "./own-chains.js";
import { choosePartners } from "./partners.js";
import { threadsUsed } from "./plan.js";
import type { Thread } from "./pool.js";
import type { StopReason } from "./result.js";
import type { ChainReport, Partner, Steering } from "./round-task.js";
import { nextRound, stepsLeftOf } from "./rounds.js";
import { readTemperature, type Settings } from "./settings.js";
import { SharedChains } from "./shared-chains.js";
import { type Checkpoint, mostSteps, type SearchState } from "./state.js";

export interface Observer {
  /** After every round. `progress` is the share of the budget that is spent. */
  onRound?(state: SearchState, progress: number): void;
  /** Asked between rounds, and once more after the last one if that was complete. */
  wantsCheckpoint?(final: boolean): boolean;
  onCheckpoint?(checkpoint: Checkpoint): void;
}

export interface CoordinatorOptions {
  text: IndexedText;
  /** What the chains work on at first. */
  buffers: IndexBuffers | KernelBuffers;
  threads: Thread[];
  /** Bytes that the search may take. */
  memory: number;
  settings: Settings;
  cancellation: Cancellation;
  /** When the search began, on the clock of `now`; for a resumed one, when it would have. */
  began: number;
  observer: Observer;
}

/** How long threads get to hand in their best schemes after the cancellation. */
const GRACE_SECONDS = 0.3;
const AUDIT_SECONDS_PER_PHRASE = 1e-6;

/** Runs rounds over the threads, and between them swaps temperatures and crosses schemes. It updates `state` in place. */
export class Coordinator {
  /** How many threads the chains are on. */
  private readonly threads: number;
  /** Whether the threads have finished all that they were asked. */
  isIdle = false;
  /** For the chains to follow in the next round. */
  steering: Steering | undefined;
  private readonly options: CoordinatorOptions;
  private readonly state: SearchState;
  private readonly chains: Chains;
  private readonly random = new Random(0);
  private bestCost: number;
  private hasOpenChains = false;
  /** By chain, for the start of the next round. */
  private partners: Partner[] = [];
  /** When the rounds began, or would have. */
  private origin = 0;

  constructor(options: CoordinatorOptions, state: SearchState) {
    this.options = options;
    this.state = state;
    const { threads, settings } = options;
    this.threads = threadsUsed(settings, state.plan, threads.length);
    this.chains = new (this.threads > state.plan.chains ? SharedChains : OwnChains)(
      threads.slice(0, this.threads),
      state.plan.chains,
    );
    this.random.state.set(state.random);
    this.bestCost = costOf(state.best, state.plan.bitCosts);
  }

  /** Returns why it stopped; undefined for the cancellation. */
  async run(chains: Checkpoint["chains"]): Promise<StopReason | undefined> {
    const { buffers, cancellation, settings } = this.options;
    if (this.reasonToStop() !== undefined || isCancelled(cancellation)) return this.reasonToStop();
    try {
      let complete = await this.open(buffers, chains);
      this.origin = now() - this.state.annealedSeconds;
      while (complete && this.reasonToStop() === undefined && !isCancelled(cancellation)) {
        if (this.options.observer.wantsCheckpoint?.(false)) await this.checkpoint();
        complete = (await this.growKernel()) && (await this.round());
      }
      // Half a round cannot be repeated step for step, but without a number of steps nothing can.
      const resumable = complete || (settings.steps === undefined && this.hasOpenChains);
      if (resumable && this.options.observer.wantsCheckpoint?.(true)) await this.checkpoint();
      return complete || settings.steps === undefined ? this.reasonToStop() : undefined;
    } finally {
      this.chains.close();
    }
  }

  /** Takes in a scheme from outside the chains, if it is the best, and crosses it into all of them. */
  adopt(scheme: Scheme): void {
    const { state } = this;
    if (scheme.size >= this.bestCost) return;
    this.bestCost = scheme.size;
    state.best = scheme;
    state.secondsToBest = now() - this.options.began;
    this.partners = state.steps.map(() => ({ scheme, segments: "ties", grafts: true }));
  }

  /** Returns false if it was cancelled. */
  private async open(buffers: IndexBuffers | KernelBuffers, chains: ChainState[]): Promise<boolean> {
    const { cancellation } = this.options;
    const opened = this.chains.open(buffers, this.state.plan, chains, cancellation);
    this.hasOpenChains = false;
    this.hasOpenChains = (await unlessCancelled(opened, cancellation, 0)) !== undefined;
    return this.hasOpenChains;
  }

  /** Moves all chains to the best scheme on a larger kernel, if it is time for that. Returns false if it was cancelled. */
  private async growKernel(): Promise<boolean> {
    const { state } = this;
    const { text, threads, settings, memory, cancellation } = this.options;
    const shape = nextShape(
      state,
      text.bytes,
      stepsLeftOf(state, settings.steps, cancellation.deadline - now()),
      memory,
    );
    if (shape === undefined) return true;
    this.isIdle = false;
    const grown = await unlessCancelled(text.kernels.projected(threads, shape, state.best.model), cancellation, 0);
    if (grown === undefined) return false;
    state.kernel = grown.kernel;
    state.best = grown.scheme;
    this.partners = [];
    const seed = this.random.bits();
    const chains = state.steps.map((_, chain) => freshState(grown.scheme, seed, chain + 1));
    return this.open(grown.kernel, chains);
  }

  private reasonToStop(): StopReason | undefined {
    const { bound } = this.state;
    const { target, steps } = this.options.settings;
    if (target !== undefined && this.bestCost <= target) return "target";
    if (this.bestCost <= bound.size) return "optimal";
    if (this.state.wasStuck) return "stuck";
    return steps !== undefined && mostSteps(this.state) >= steps ? "steps" : undefined;
  }

  /** Returns whether every chain finished its part. */
  private async round(): Promise<boolean> {
    const { state } = this;
    const { settings, observer } = this.options;
    const { steps, seconds, crossing } = nextRound(
      state,
      settings.steps,
      this.options.cancellation.deadline - now(),
      this.threads / state.plan.chains,
    );
    const { ladder, plan } = state;
    state.temperatures = this.temperatures(this.progress((steps ?? 0) / 2, seconds / 2));
    const task = {
      steps,
      began: now(),
      seconds,
      steering: this.steering,
      racing: settings.steps === undefined,
      target: Math.max(settings.target ?? 0, state.bound.size),
      sendBelow: crossing ? Number.POSITIVE_INFINITY : this.bestCost,
    };
    this.steering = undefined;
    const tasks = this.takePartners().map((partner, chain) => ({
      partner,
      temperature: state.temperatures[ladder.chains.indexOf(chain)],
    }));
    const reports = await this.collect(this.chains.round(task, tasks));
    if (reports !== undefined && crossing && this.partners.length === 0) this.partners = choosePartners(state, reports);
    if (plan.exchange === "both" || plan.exchange === "tempering") {
      swapRungs(ladder, { ...state, adapt: settings.ladder === undefined, random: this.random });
    }
    state.round++;
    state.random = [...this.random.state];
    observer.onRound?.(state, this.progress(0, 0));
    return reports !== undefined;
  }

  /** The share of the budget that is spent after so many further steps or seconds. */
  private progress(steps: number, seconds: number): number {
    const { settings, cancellation } = this.options;
    const share =
      settings.steps === undefined
        ? (now() + seconds - this.origin) / (cancellation.deadline - this.origin)
        : (mostSteps(this.state) + steps) / settings.steps;
    return Math.min(1, Math.max(0, share));
  }

  private temperatures(progress: number): number[] {
    const { schedule = "geometric", ladder } = this.options.settings;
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
  private async collect(work: Promise<ChainReport[]>): Promise<ChainReport[] | undefined> {
    const { state } = this;
    const grace = GRACE_SECONDS + (this.threads > state.plan.chains ? AUDIT_SECONDS_PER_PHRASE * state.best.size : 0);
    const reports = await unlessCancelled(work, this.options.cancellation, grace);
    this.isIdle = reports !== undefined;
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
      if (best === undefined || bestCost >= this.bestCost) continue;
      this.bestCost = bestCost;
      state.best = best;
      state.secondsToBest = state.seconds;
    }
    return reports.every(({ complete }) => complete) ? reports : undefined;
  }

  private async checkpoint(): Promise<void> {
    const { state } = this;
    const chains = await unlessCancelled(
      this.chains.states(this.takePartners()),
      this.options.cancellation,
      GRACE_SECONDS,
    );
    // A crossover that the cancellation has cut short leaves a state that counted steps would not have passed through.
    const isExact = this.options.settings.steps === undefined || !isCancelled(this.options.cancellation);
    if (chains !== undefined && isExact) this.options.observer.onCheckpoint?.({ state, chains });
  }
}
