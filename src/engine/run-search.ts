import { heightWithin } from "../scheme/heights.js";
import type { Scheme } from "../scheme/scheme.js";
import { BimacroError } from "../support/errors.js";
import { plural } from "../support/wording.js";
import { fitChains, noteChains, planChains } from "./plan/chains.js";
import { describeTemperatures } from "./plan/temperatures.js";
import { isLong } from "./plan/thresholds.js";
import { Prover } from "./proof/prover.js";
import { SearchError, type SearchResult, type StopReason } from "./result.js";
import { Coordinator } from "./rounds/coordinator.js";
import type { Search, SearchObserver } from "./rounds/search.js";
import { type Checkpoint, firstCheckpoint, mostSteps, ofChains, type SearchState } from "./rounds/state.js";
import { chooseKernel, parseFirst } from "./start/first-parses.js";
import { resultOf } from "./summary.js";
import { type Validated, validate } from "./text/validation.js";
import { type Cancellation, cancel, isCancelled, unlessCancelled, withCancellation } from "./threads/cancellation.js";
import { now } from "./threads/clock.js";
import { Crew } from "./threads/crew.js";
import type { Thread } from "./threads/pool.js";
import { SideThread } from "./threads/side-thread.js";
import { Timeline } from "./threads/timeline.js";

interface RunOptions extends Pick<Search, "text" | "planner"> {
  threads: Thread[];
  /** When the time began to run, on the clock of `now`. */
  began: number;
  /** By default the search has one of its own. */
  side?: SideThread;
  signal?: AbortSignal;
  observer?: SearchObserver;
  /** Where to go on from. */
  checkpoint?: Checkpoint;
}

/** One search on threads that the caller owns. Once begun, it ends with a scheme, however early it is cancelled. */
export async function runSearch(options: RunOptions): Promise<SearchResult> {
  const { signal, checkpoint, side = new SideThread() } = options;
  try {
    return await withCancellation(Number.POSITIVE_INFINITY, signal, async (cancellation) => {
      const search = searchOf(options, side, cancellation);
      return anneal(search, checkpoint ? await reopen(search, checkpoint) : await open(search));
    });
  } finally {
    if (options.side === undefined) await side.close();
  }
}

function searchOf(options: RunOptions, side: SideThread, cancellation: Cancellation): Search {
  const { planner, began: resumed, observer = {}, signal, checkpoint } = options;
  const timeline = new Timeline(resumed);
  const enter: Search["enter"] = (phase) => {
    timeline.enter(phase);
    observer.onPhase?.(phase);
  };
  const leaveTimeFor = (size: number): void => {
    cancellation.deadline = resumed + planner.seconds - planner.closingSeconds(size);
  };
  const began = resumed - (checkpoint?.state.seconds ?? 0);
  const crew = new Crew(options.threads);
  return { ...options, crew, side, cancellation, signal, enter, leaveTimeFor, observer, timeline, resumed, began };
}

/** Chooses the kernel and the time, makes the first scheme, and plans the chains. */
async function open(search: Search): Promise<Checkpoint> {
  const { text, planner, cancellation } = search;
  const outline = await chooseKernel(search);
  cancellation.deadline = search.resumed + planner.chooseTime(outline);
  const parses = await parseFirst(search, outline);
  const { name, about, level, best } = parses.start;
  planner.note("starts", `${name} (${plural(best.size, "phrase")})`, about);
  planner.memory.kept = text.levels;
  // Without an index no chain is going to be opened, and none may be refused for its memory.
  if (level === text.whole && !text.whole.built) planner.memory.total = Number.POSITIVE_INFINITY;
  const phrases = planner.goal.maxHeight === undefined ? (parses.lz77 ?? parses.bound.size) : best.size;
  const plan = planChains(planner, parses.start, phrases);
  return firstCheckpoint(parses, plan, now() - search.began, planner.seconds);
}

/** Takes over a checkpoint's choices, and builds the level again that its chains work on. */
async function reopen(search: Search, checkpoint: Checkpoint): Promise<Checkpoint> {
  const { crew, planner, cancellation } = search;
  const { plan, start, level: home } = checkpoint.state;
  const { level, best } = ofChains(checkpoint.state);
  const reason = "as in the checkpoint";
  planner.goal = { ...planner.goal, maxHeight: plan.maxHeight };
  planner.settleOn(home.shape, reason);
  planner.note("starts", start.name, reason);
  planner.note("temperatures", describeTemperatures(plan, 0, planner.settings).choice, reason);
  noteChains(planner, plan.chains, reason);
  cancellation.deadline = search.resumed + planner.chooseTime({ shape: home.shape, onKernel: home.kind === "kernel" });
  fitChains(planner, level, best.size);
  search.enter("index");
  await unlessCancelled<unknown>(level.build(crew), cancellation, 0);
  return checkpoint;
}

/** Runs the rounds, with the proof beside them. On a kernel the side thread also works out the size of LZ77. */
async function anneal(search: Search, { state, chains }: Checkpoint): Promise<SearchResult> {
  const { text, side, planner, cancellation, signal, timeline } = search;
  search.leaveTimeFor(state.best.size);
  const [prover, stepsBefore] = [new Prover(search, state), mostSteps(state)];
  const coordinator = new Coordinator(search, state, chains, prover);
  const lz77 = state.lz77 > 0 || text.length === 0 ? undefined : text.lz77(side, planner.goal.model);
  // The end of the search waits for it, and is told of a failure.
  lz77?.then(({ size }) => Object.assign(state, { lz77: size })).catch(() => undefined);
  if (Number.isFinite(prover.plan?.turnFrom)) side.rest();

  const close = async (stop: StopReason): Promise<SearchResult> => {
    cancel(cancellation);
    coordinator.descent.promote();
    const z = (await lz77)?.size ?? state.lz77;
    search.observer.onProof?.(prover.evidence);
    // Counted steps that came after an optimum only waited for its proof, and their number depends on the clock.
    const atOptimum = state.best.size <= prover.bound.size && coordinator.atBest;
    const last = { ...(atOptimum || state), bound: prover.bound, lz77: z };
    const valid = await validateSmallest(search, last, coordinator.descent.reserve);
    return resultOf(search, last, { ...valid, stop, stepsBefore });
  };
  const stop = await coordinator.run().catch(async (error: unknown) => {
    throw error instanceof BimacroError ? new SearchError(error, await close("interrupted")) : error;
  });
  timeline.enter("wait");
  const isProven = !planner.budget.isCounted || (await prover.finish());
  if (signal?.aborted) await coordinator.descent.rescue().catch(() => undefined);
  // A result that stops for its steps is the one that they always give. Whatever the time has cut short, it has stopped for that.
  const isCutShort = stop === undefined || (stop === "steps" && (!isProven || isCancelled(cancellation)));
  return close(isCutShort ? (signal?.aborted ? "interrupted" : "time") : stop);
}

/** The chains' best scheme, unless one that they could not go on from is smaller. */
async function validateSmallest(search: Search, state: SearchState, reserve: Scheme | undefined): Promise<Validated> {
  const { text, side, planner, timeline, observer } = search;
  const { maxHeight, start } = planner.settings;
  // On a pangenome LZ77 beats the greedy long copies. And a kernel may have counted too many hops in a start that keeps the limit.
  const isBeaten = state.lz77 < state.best.size && ["kernel", "lockstep"].includes(state.start.name);
  const [smaller] = [isBeaten && (await text.lz77(side, planner.goal.model)), reserve, start]
    .filter((scheme) => typeof scheme === "object")
    .filter(({ size }) => size < state.best.size && state.plan.bitCosts === undefined)
    .filter((scheme) => maxHeight === undefined || heightWithin(scheme, maxHeight) !== undefined)
    .sort((a, b) => a.size - b.size);
  timeline.enter("check");
  if (isLong(text)) observer.onPhase?.("check");
  return validate(text, smaller ? { level: text.whole, best: smaller } : state, maxHeight);
}
