import { freshState } from "../../anneal/chain-state.js";
import { copiesOf } from "../../scheme/copies.js";
import { heightWithin } from "../../scheme/heights.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { type ExactLevel, goalOn, isExact, type Level, type OnLevel } from "../levels/level.js";
import { type Move, nextLevel, type Standing } from "../levels/next-level.js";
import type { Remainder } from "../plan/budget.js";
import { heightSeconds, SECONDS } from "../plan/costs.js";
import type { ParseName } from "../plan/settings.js";
import type { Speed } from "../plan/speed.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { parseWithinLimit } from "../start/first-parses.js";
import type { Lz77Aside } from "../start/lz77-aside.js";
import type { Preparation } from "../start/start.js";
import { cancellationAt, isCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { Crew } from "../threads/crew.js";
import { collectOn } from "../threads/pool.js";
import type { Timeline } from "../threads/timeline.js";
import type { ChainSet } from "./chain-set.js";
import { chainsOf, markOf, mostSteps, ofChains, type SearchState, withRandom } from "./state.js";

export interface DescentOptions extends Preparation {
  lz77: Lz77Aside;
  timeline: Timeline;
  /** When the search began, on the clock of `now`; for a resumed one, when it would have. */
  began: number;
  chains: ChainSet;
}

/** Waits for work on the threads, and may give up. */
type Wait = <Result>(work: Promise<Result>) => Promise<Result | undefined>;

/** Takes a search's state and its chains to the levels that `nextLevel` asks for, and decides what becomes the best scheme. */
export class Descent {
  /** The best scheme from before a wide limit on the height came to bind. The chains begin again a little above it. */
  reserve: Scheme | undefined;
  private readonly options: DescentOptions;
  private readonly state: SearchState;
  private readonly crew: Crew;
  /** The text keeps it for other runs. */
  private readonly first: ExactLevel;
  private speed: Speed | undefined;
  /** A scheme that was found to be above such a limit. */
  private tooHigh: Scheme | undefined;

  constructor(options: DescentOptions, state: SearchState) {
    this.options = options;
    this.state = state;
    this.crew = new Crew(options.threads);
    this.first = state.level;
    this.noteKept();
  }

  /** A better scheme on the chains' level. */
  offer(best: Scheme): void {
    const { state } = this;
    const { level } = ofChains(state);
    if (state.trial === undefined && !this.isLoose) this.makeBest({ level: state.level, best });
    else state.trial = { level, best };
  }

  /**
   * Makes the chains' scheme the best, if it can be. Under a limit that they do not keep to, that takes a check, which
   * comes at fixed steps. `since` is the step before the last round; without it, the check is made now.
   */
  promote(since = Number.NEGATIVE_INFINITY): void {
    const { state, options } = this;
    const { level, best } = ofChains(state);
    if (state.trial === undefined || !isExact(level) || best.size > state.best.size || this.tooHigh) return;
    if (this.isLoose) {
      const spacing =
        (THRESHOLDS.loose.spacing * heightSeconds(options.text.length, state.start.size)) / SECONDS.step.cached;
      if (Math.floor(since / spacing) === Math.floor(mostSteps(state) / spacing)) return;
      const scheme = level.inText(best);
      if (heightWithin(scheme, options.planner.settings.maxHeight as number) === undefined) this.tooHigh = scheme;
    }
    if (this.tooHigh === undefined) this.makeBest({ level, best });
  }

  /** Between rounds: moves all chains to another level, if one is due. Mostly none is. */
  async advance(): Promise<"stayed" | "moved" | "cancelled"> {
    const { state } = this;
    const { planner, cancellation, timeline, chains } = this.options;
    const began = now();
    const left = (): Remainder => planner.budget.left(mostSteps(state), cancellation);
    const hasMoved = await this.descend(left, (work) => chains.waitFor(work));
    if (hasMoved === false) return "stayed";
    // No checkpoint follows, so parses that the cancellation has cut short cannot lead counted steps astray.
    const isOpen = hasMoved && !isCancelled(cancellation) && (await this.restartChains());
    timeline.charge("levels", now() - began);
    state.annealedSeconds += now() - began;
    if (isOpen) state.stay = { ...state.stay, began: markOf(state), reviewed: markOf(state) };
    return isOpen ? "moved" : "cancelled";
  }

  /** After an abort on tokens: the shortest way from their copies to a scheme of the text. */
  async rescue(): Promise<void> {
    if (isExact(ofChains(this.state).level)) return;
    const options = { ...this.options, cancellation: cancellationAt(Number.POSITIVE_INFINITY) };
    await new Descent(options, this.state).descend(
      () => ({ unit: "steps", effort: 0, seconds: 0 }),
      (work) => work,
    );
  }

  /** Returns whether the chains have to begin anew, or undefined if the wait was given up. */
  private async descend(left: () => Remainder, wait: Wait): Promise<boolean | undefined> {
    const { state } = this;
    const { planner, chains } = this.options;
    for (let cameFrom: Level["kind"] | undefined; ; ) {
      const { level } = ofChains(state);
      if (this.tooHigh !== undefined && left().effort > 0) {
        if (!(await wait(this.keepLimit(this.tooHigh)))) return undefined;
        cameFrom ??= level.kind;
        continue;
      }
      const move = this.tooHigh ? {} : await wait(this.ask(left, cameFrom));
      if (move === undefined) return undefined;
      if (move.to === undefined) {
        state.stay = { ...state.stay, ...move.stay };
        if (move.declined) planner.noteLevel(move.declined, move.reason ?? "");
        return cameFrom !== undefined;
      }
      // The next level begins from a scheme whose height is known.
      this.promote();
      if (this.tooHigh !== undefined) continue;
      chains.free();
      this.options.lz77.begin();
      const arrival = await wait(this.arrive(move.to, move));
      if (arrival === undefined) return undefined;
      state.trial = arrival.trial;
      state.stay = { ...state.stay, ...move.stay, ...arrival.stay };
      if (arrival.trial === undefined) return true;
      this.promote();
      if (move.start !== undefined) state.start = move.start;
      cameFrom = level.kind;
    }
  }

  private async ask(left: () => Remainder, cameFrom: Level["kind"] | undefined): Promise<Move> {
    const { state } = this;
    const { text, planner, lz77 } = this.options;
    const { budget, goal, settings } = planner;
    const { level, best } = ofChains(state);
    // Counted steps have to look at LZ77 at a fixed step. After one for each phrase it is mostly there.
    const isDue = budget.isCounted
      ? mostSteps(state) - state.stay.began.steps >= state.start.size
      : lz77.size !== undefined;
    const smaller = isDue && level.kind === "kernel" && cameFrom === undefined ? await lz77.ifBetter(state) : undefined;
    if (level.kind === "whole" && state.stay.tokens !== "due") return {};
    this.speed ??= budget.speedOn(text.symbols);
    const standing: Standing = {
      level,
      stay: state.stay,
      now: markOf(state),
      cameFrom,
      draft: () => level.draftOf(best),
      home: { level: state.level, size: state.best.size },
      lz77: smaller && { scheme: smaller, copies: copiesOf(smaller) },
    };
    return nextLevel(standing, {
      text,
      goal,
      left: left(),
      speed: {
        ...this.speed,
        symbol: this.speed.symbol * (goal.maxHeight === undefined ? 1 : THRESHOLDS.layers.slowdown),
      },
      // Whether another run of a batch has indexed the text depends on the clock.
      whole: settings.kernel === "on" ? "barred" : text.whole.isBuilt && !budget.isCounted ? "built" : "unbuilt",
      fits: (next, size) => planner.fits(next, size, state.plan.chains),
    });
  }

  /** Builds a level and parses it. It changes nothing in the state, since it may end after the search has. */
  private async arrive(
    level: Level,
    { draft, reason = "", stay }: Move,
  ): Promise<Pick<Move, "stay"> & { trial?: OnLevel }> {
    const { state, crew } = this;
    const { planner, cancellation } = this.options;
    if (draft === undefined) {
      planner.noteLevel(level.kind === "kernel" ? "the last kernel" : level.describe(), reason);
      return {};
    }
    if ("cut" in level && (await level.cut(crew)) && !planner.fits(level, state.best.size, state.plan.chains)) {
      planner.noteLevel("no tokens", "they do not fit the memory");
      return { stay: { tokens: "unpaid" } };
    }
    const parsing = level.parseAround(crew, draft, goalOn(level, planner.goal, state.plan), cancellation);
    const isTrial = stay?.tokens === "on trial";
    const fromTokens = ofChains(state).level.kind === "tokens" && level.kind !== "kernel";
    const rivals = isTrial ? (["lockstep", "lzrr", "lex"] as const) : fromTokens ? (["lockstep"] as const) : [];
    const [parsed, others] = await Promise.all([parsing, this.parsesOf(level, rivals)]);
    planner.noteLevel(level.describe(), reason);
    // A sparse text that has had a turn on the whole text is in a local minimum, which the tokens are there to leave.
    const starts = isTrial && state.level.kind === "whole" && others.length > 0 ? others : [parsed, ...others];
    const best = starts.reduce((least, other) => (other.size < least.size ? other : least));
    return { trial: { level, best }, stay: isTrial ? { copiesToBeat: copiesOf(parsed).starts.length } : {} };
  }

  /** Any of these parses can be far smaller than the others. A start of the user's is gone on from instead. */
  private async parsesOf(level: Level, methods: readonly ParseName[]): Promise<Scheme[]> {
    const { planner, cancellation } = this.options;
    if ((planner.settings.start ?? "auto") !== "auto" || planner.goal.maxHeight !== undefined) return [];
    const index = (await level.build(this.crew)) as IndexBuffers;
    const { model } = goalOn(level, planner.goal, this.state.plan);
    const parses = methods.map((method) => this.crew.call((host) => host.parse(index, method, model, cancellation)));
    return (await Promise.all(parses)).filter((parse) => parse !== undefined);
  }

  /** From here on the chains keep to the limit, from a start that is made of the scheme that was too high. */
  private async keepLimit(scheme: Scheme): Promise<boolean> {
    const { state, options } = this;
    options.chains.free();
    const { starts } = await parseWithinLimit({ ...options, enter: () => undefined }, state.level.kind === "kernel", {
      name: "scheme",
      scheme,
    });
    if (isCancelled(options.cancellation)) return false;
    const [{ name, level, best, layers }] = starts;
    options.planner.noteLevel(level.describe(), "a scheme was too high, so the chains keep to the limit from here on");
    this.reserve = state.level.inText(state.best);
    this.tooHigh = undefined;
    this.makeBest({ level, best });
    state.plan = { ...state.plan, maxHeight: options.planner.goal.maxHeight, tokenHeight: layers };
    state.start = { name, size: best.size };
    state.stay = { ...state.stay, tokens: level.kind === "kernel" && layers ? "due" : "unpaid" };
    return true;
  }

  private makeBest({ level, best }: OnLevel<ExactLevel>): void {
    const { state } = this;
    const { threads, began } = this.options;
    if (level === state.level || best.size < state.best.size) state.secondsToBest = now() - began;
    if (level !== state.level) collectOn(threads);
    Object.assign(state, { level, best, trial: undefined });
    this.noteKept();
  }

  private noteKept(): void {
    this.options.planner.memory.kept = [...this.options.text.levels, this.first, this.state.level];
  }

  /** All begin from the best scheme of their new level. Returns false if it was cancelled. */
  private restartChains(): Promise<boolean> {
    const { state } = this;
    const { steps, plan } = state;
    const { level, best } = ofChains(state);
    const chains = this.options.planner.chains.onLevel(level, best.size, plan.chains);
    if (chains > plan.chains) {
      Object.assign(state, chainsOf({ ...plan, chains }, best.size));
      state.steps = state.steps.map((_, chain) => steps[chain] ?? 0);
    }
    const seed = withRandom(state, (random) => random.bits());
    return this.options.chains.open(
      level,
      state.plan,
      state.steps.map((_, chain) => freshState(best, seed, chain + 1)),
    );
  }

  private get isLoose(): boolean {
    const { goal, settings } = this.options.planner;
    return goal.maxHeight === undefined && (settings.maxHeight ?? Number.POSITIVE_INFINITY) < this.options.text.length;
  }
}
