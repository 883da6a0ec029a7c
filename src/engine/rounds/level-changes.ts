import type { ChainState } from "../../anneal/chain-state.js";
import { freshState } from "../../anneal/chain-state.js";
import { isCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import type { Timeline } from "../threads/timeline.js";
import type { DescentOptions, LevelChange } from "./descent.js";
import { Descent } from "./descent.js";
import type { ChainSetup } from "./messages.js";
import type { SearchState } from "./state.js";
import { bestOnLevel, chainsOf, markOf, mostSteps, withRandom, workloadOf } from "./state.js";

export interface LevelChangesOptions extends DescentOptions {
  /** When the search began, on the clock of `now`; for a resumed one, when it would have. */
  began: number;
  timeline: Timeline;
}

/** Moves a search's state and its chains to the levels that the descent builds. */
export class LevelChanges {
  private readonly options: LevelChangesOptions;
  private readonly state: SearchState;
  private readonly descent: Descent;

  constructor(options: LevelChangesOptions, state: SearchState, home: ChainSetup["buffers"]) {
    this.options = options;
    this.state = state;
    this.descent = new Descent(options, home);
  }

  /** Opens the chains as they were at the start or in a checkpoint. Returns false if it was cancelled. */
  async reopen(states: ChainState[]): Promise<boolean> {
    const { state, options } = this;
    const buffers = await options.chains.waitFor(this.descent.buffersOf(state));
    return buffers !== undefined && options.chains.open(buffers, state.plan, workloadOf(state), states);
  }

  /** Between rounds: moves all chains to another level, if one is due. */
  async next(): Promise<"stayed" | "moved" | "cancelled"> {
    const { state } = this;
    const { planner, cancellation, timeline } = this.options;
    const began = now();
    const left = planner.resources.remainder(mostSteps(state), cancellation.deadline - began);
    let change = await this.adopt(this.descent.next(state, left));
    if (change?.further !== undefined) change = await this.adopt(change.further());
    if (change !== undefined && change.buffers === undefined) return "stayed";
    const isOpen = change?.buffers !== undefined && (await this.restartChains(change.buffers));
    timeline.charge("levels", now() - began);
    state.annealedSeconds += now() - began;
    if (isOpen) state.level = { ...state.level, began: markOf(state), reviewed: markOf(state) };
    return isOpen ? "moved" : "cancelled";
  }

  /** Takes a change into the state. Undefined if the cancellation came first. */
  private async adopt(work: Promise<LevelChange>): Promise<LevelChange | undefined> {
    const { state } = this;
    const { chains, cancellation, began } = this.options;
    const change = await chains.waitFor(work);
    if (change === undefined) return undefined;
    const { buffers, further: _, ...changes } = change;
    if ((changes.best ?? state.best).size < state.best.size) state.secondsToBest = now() - began;
    Object.assign(state, changes);
    if (buffers === undefined) return change;
    chains.free();
    // No checkpoint follows, so parses that the cancellation has cut short cannot lead counted steps astray.
    return isCancelled(cancellation) ? undefined : change;
  }

  /** All begin from the best scheme of their new level. Returns false if it was cancelled. */
  private restartChains(buffers: ChainSetup["buffers"]): Promise<boolean> {
    const { state } = this;
    const { steps, plan } = state;
    const best = bestOnLevel(state);
    const chains = this.options.planner.chains.onLevel(workloadOf(state));
    if (chains > plan.chains) {
      Object.assign(state, chainsOf({ ...plan, chains }, best.size));
      state.steps = state.steps.map((_, chain) => steps[chain] ?? 0);
    }
    const seed = withRandom(state, (random) => random.bits());
    const states = state.steps.map((_, chain) => freshState(best, seed, chain + 1));
    return this.options.chains.open(buffers, state.plan, workloadOf(state), states);
  }
}
