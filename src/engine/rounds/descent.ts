import { copiesOf } from "../../scheme/copies.js";
import { heightWithin } from "../../scheme/heights.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { type ExactLevel, goalOn, isExact, type OnLevel } from "../levels/level.js";
import { type Move, nextLevel, rivalsOf } from "../levels/next-level.js";
import type { Remainder } from "../plan/budget.js";
import { heightSeconds, SECONDS } from "../plan/costs.js";
import { AS_SET } from "../plan/plan.js";
import type { ParseName } from "../plan/settings.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { parseFor } from "../start/first-parses.js";
import { type Cancellation, cancellationAt, isCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import type { Search } from "./search.js";
import { beginStay, mostSteps, ofChains, type SearchState, tokensAtFirst } from "./state.js";

/** Takes a search's state and its chains to the levels that `nextLevel` asks for, and decides what becomes the best scheme. */
export class Descent {
  /** The best scheme from before a wide limit on the height came to bind. The chains begin again a little above it. */
  reserve: Scheme | undefined;
  /** The text keeps it for other runs. */
  private readonly first: ExactLevel;
  /** A scheme that was found to be above such a limit. */
  private tooHigh: Scheme | undefined;

  constructor(
    private readonly search: Search,
    private readonly state: SearchState,
    private readonly leaveLevel: () => void,
  ) {
    this.first = state.level;
    search.planner.memory.kept = [...search.text.levels, state.level];
  }

  /** A better scheme on the chains' level. */
  offer(best: Scheme): void {
    const { state } = this;
    if (state.trial === undefined && !this.isLoose) this.makeBest({ level: state.level, best });
    else state.trial = { level: ofChains(state).level, best };
  }

  /**
   * Makes the chains' scheme the best, if it can be. Under a limit that they do not keep to, that takes a check, which
   * comes at fixed steps. `since` is the step before the last round; without it, the check is made now.
   */
  promote(since = Number.NEGATIVE_INFINITY): void {
    const { state, search } = this;
    const { level, best } = ofChains(state);
    if (state.trial === undefined || !isExact(level) || best.size > state.best.size || this.tooHigh) return;
    if (this.isLoose) {
      const spacing = heightSeconds(search.text.length, state.start.size) / THRESHOLDS.time.stay / SECONDS.step.cached;
      if (Math.floor(since / spacing) === Math.floor(mostSteps(state) / spacing)) return;
      const scheme = level.inText(best);
      if (heightWithin(scheme, search.planner.settings.maxHeight as number) === undefined) this.tooHigh = scheme;
    }
    if (this.tooHigh === undefined) this.makeBest({ level, best });
  }

  /** After an abort on tokens: the shortest way from their copies to a scheme of the text. */
  async rescue(): Promise<void> {
    const nothingLeft = (): Remainder => ({ unit: "steps", effort: 0, seconds: 0 });
    if (!isExact(ofChains(this.state).level)) await this.descend(nothingLeft, cancellationAt(Number.POSITIVE_INFINITY));
  }

  /** Goes to the level that is due, and returns whether that is another. After the cancellation the search may have ended, and it changes nothing. */
  async descend(left: () => Remainder, cancellation: Cancellation): Promise<boolean> {
    const { state, search } = this;
    for (let hasMoved = false; !isCancelled(cancellation); hasMoved = true) {
      const move = this.tooHigh ? undefined : nextLevel(state, { ...search, left: left() });
      if (move !== undefined && "declined" in move) {
        search.planner.noteLevel(move.declined, move.reason);
        beginStay(state, "unpaid");
        return hasMoved;
      }
      // The next level begins from a scheme whose height is known.
      if (move !== undefined) this.promote();
      if (this.tooHigh ? left().effort <= 0 : move === undefined) return hasMoved;
      this.leaveLevel();
      await (this.tooHigh ? this.keepLimit(this.tooHigh) : this.arrive(move as Move, cancellation));
    }
    return true;
  }

  /** Builds a level, and takes the smallest of its parses. */
  private async arrive({ to: level, draft, reason, tokens }: Move, cancellation: Cancellation): Promise<void> {
    const { state } = this;
    const { planner, crew } = this.search;
    const goal = goalOn(level, planner.goal, state.plan);
    const back = { to: state.level, reason: "the tokens do not fit the memory", tokens: "unpaid" } as const;
    // The number of tokens is an estimate until they are cut.
    if (level.kind === "tokens" && (await level.cut(crew)) && !planner.fits(level, state.best.size, state.plan.chains))
      return this.arrive(back, cancellation);
    const parseBy = async (method: ParseName): Promise<Scheme | undefined> => {
      const index = (await level.build(crew)) as IndexBuffers;
      return crew.call((host) => host.parse(index, method, goal.model, cancellation));
    };
    const rivals = draft && level.kind !== "kernel" ? rivalsOf(planner, state) : [];
    const parsing = draft && level.parseAround(crew, draft, goal, cancellation);
    const parses = await Promise.all([parsing, ...rivals.map(parseBy)]);
    if (isCancelled(cancellation)) return;
    planner.noteLevel(draft || level.kind === "whole" ? level.describe() : "the last kernel", reason);
    const [best] = parses.filter((parse) => parse !== undefined).sort((a, b) => a.size - b.size);
    state.trial = best && { level, best };
    this.promote();
    beginStay(state, tokens);
    if (parses[0] && tokens === "on trial") state.stay.copiesToBeat = copiesOf(parses[0]).starts.length;
  }

  /** From here on the chains keep to the limit, from a start that is made of the scheme that was too high. */
  private async keepLimit(scheme: Scheme): Promise<void> {
    const { state } = this;
    const { planner, cancellation } = this.search;
    const quietly = { ...this.search, enter: () => undefined, leaveTimeFor: undefined };
    const given = { name: "scheme", about: AS_SET, scheme } as const;
    const goal = { ...planner.goal, maxHeight: planner.settings.maxHeight };
    const { start } = await parseFor(quietly, goal, state.level.kind === "kernel", given);
    if (isCancelled(cancellation)) return;
    planner.noteLevel(start.level.describe(), "a scheme was too high, so the chains keep to the limit from here on");
    this.reserve = state.level.inText(state.best);
    this.tooHigh = undefined;
    this.makeBest(start);
    state.plan = { ...state.plan, maxHeight: goal.maxHeight, tokenHeight: start.layers };
    state.start = { name: start.name, size: start.best.size };
    beginStay(state, tokensAtFirst(start.level, state.plan));
  }

  private makeBest({ level, best }: OnLevel<ExactLevel>): void {
    const { state } = this;
    const { text, crew, planner, began } = this.search;
    if (level === state.level || best.size < state.best.size) state.secondsToBest = now() - began;
    if (level !== state.level) crew.collect();
    Object.assign(state, { level, best, trial: undefined });
    planner.memory.kept = [...text.levels, this.first, level];
  }

  private get isLoose(): boolean {
    const { goal, settings } = this.search.planner;
    return goal.maxHeight === undefined && (settings.maxHeight ?? Number.POSITIVE_INFINITY) < this.search.text.length;
  }
}
