import type { Evidence } from "../bound/certificate.js";
import { heightWithin } from "../scheme/heights.js";
import { BimacroError } from "../support/errors.js";
import { SIMPLE_BOUNDS_ONLY } from "./plan/plan.js";
import type { Planner } from "./plan/planner.js";
import { THRESHOLDS } from "./plan/thresholds.js";
import { Prover } from "./proof/prover.js";
import { SearchError, type SearchResult, type StopReason } from "./result.js";
import { Coordinator, type RoundObserver } from "./rounds/coordinator.js";
import { type Checkpoint, firstCheckpoint, mostSteps, ofChains, type SearchState } from "./rounds/state.js";
import { chooseKernel, parseFirst } from "./start/first-parses.js";
import { Lz77Aside } from "./start/lz77-aside.js";
import type { Preparation } from "./start/start.js";
import { resultOf } from "./summary.js";
import type { IndexedText } from "./text/indexed-text.js";
import { validateOn } from "./text/validation.js";
import { type Cancellation, cancel, isCancelled, unlessCancelled, withCancellation } from "./threads/cancellation.js";
import { now } from "./threads/clock.js";
import { Crew } from "./threads/crew.js";
import type { Thread } from "./threads/pool.js";
import { SideThread } from "./threads/side-thread.js";
import { Timeline } from "./threads/timeline.js";

export interface SearchObserver extends RoundObserver {
  /** "check" is told only for a long text. */
  onPhase?(phase: "copies" | "index" | "parse" | "check"): void;
  /** Gets what the final bound rests on. */
  onProof?(proof: Evidence): void;
}

export interface RunOptions {
  text: IndexedText;
  threads: Thread[];
  /** Holds the settings, and gets the choices. It serves one search. */
  planner: Planner;
  /** When the time began to run, on the clock of `now`. */
  began: number;
  /** By default the search has one of its own. */
  side?: SideThread;
  signal?: AbortSignal;
  observer?: SearchObserver;
  /** Where to go on from. */
  checkpoint?: Checkpoint;
}

/** What all phases work with. */
interface Search extends Preparation {
  observer: SearchObserver;
  timeline: Timeline;
  leaveTimeFor(size: number): void;
  /** When this part of the search began, and when all of it did, or would have. */
  resumed: number;
  began: number;
}

/** One search on threads that the caller owns. Once begun, it ends with a scheme, however early it is cancelled. */
export async function runSearch(options: RunOptions): Promise<SearchResult> {
  const { signal, checkpoint, side = new SideThread() } = options;
  try {
    return await withCancellation(Number.POSITIVE_INFINITY, signal, async (cancellation) => {
      const search = searchOf(options, side, cancellation);
      const { state, chains } = checkpoint ? await reopen(search, checkpoint) : await open(search);
      search.leaveTimeFor(state.best.size);
      const proof = search.planner.chooseProof(state.level, state.best.size, state.bound.size, state.plan.chains);
      const lz77 = new Lz77Aside(search, state, Number.isFinite(proof?.turnFrom));
      const prover = new Prover({ ...search, signal }, proof, state);
      const coordinator = new Coordinator({ ...search, prover, lz77 }, state);
      const ending = { state, coordinator, prover, lz77, signal, stepsBefore: mostSteps(state) };
      const stop = await coordinator.run(chains).catch(async (error: unknown) => {
        if (!(error instanceof BimacroError)) throw error;
        cancel(cancellation);
        coordinator.chains.isIdle = false;
        throw new SearchError(error, await close(search, ending, "interrupted"));
      });
      return close(search, ending, await finish(search, ending, stop));
    });
  } finally {
    if (options.side === undefined) await side.close();
  }
}

function searchOf(options: RunOptions, side: SideThread, cancellation: Cancellation): Search {
  const { text, threads, planner, began: resumed, observer = {}, checkpoint } = options;
  const timeline = new Timeline(resumed);
  const enter: Search["enter"] = (phase) => {
    timeline.enter(phase);
    observer.onPhase?.(phase);
  };
  const leaveTimeFor = (size: number): void => {
    cancellation.deadline = resumed + planner.seconds - planner.closingSeconds(size);
  };
  const began = resumed - (checkpoint?.state.seconds ?? 0);
  return { text, threads, side, planner, cancellation, enter, leaveTimeFor, observer, timeline, resumed, began };
}

/** Chooses the kernel and the time, makes the first parses, and deals them out to the chains. */
async function open(search: Search): Promise<Checkpoint> {
  const { text, threads, planner, cancellation } = search;
  const outline = await chooseKernel(search);
  cancellation.deadline = search.resumed + planner.chooseTime(outline);
  const parses = await parseFirst(search, outline);
  const [{ level, best, layers }] = parses.starts;
  const isLimited = planner.goal.maxHeight !== undefined;
  planner.memory.kept = text.levels;
  // Without an index no chain is going to be opened, and none may be refused for its memory.
  const isUnbuilt = level === text.whole && !text.whole.isBuilt;
  if (isUnbuilt) planner.memory.total = Number.POSITIVE_INFINITY;
  const sample = isUnbuilt ? text.symbols : new Int32Array((await level.index(new Crew(threads))).sa);
  const phrases = isLimited ? best.size : (parses.lz77 ?? parses.bound.size);
  const chains = planner.chains.choose(parses.starts, phrases, planner.budget.speedOn(sample));
  const triesTokens = outline.onKernel && (!isLimited || (level.kind === "kernel" && Boolean(layers)));
  return firstCheckpoint(parses, chains, { seconds: now() - search.began, time: planner.seconds, triesTokens });
}

/** Builds the level again that a checkpoint's chains work on. */
async function reopen(search: Search, checkpoint: Checkpoint): Promise<Checkpoint> {
  const { threads, planner, cancellation } = search;
  const { plan, start, level: home } = checkpoint.state;
  const { level, best } = ofChains(checkpoint.state);
  planner.resume(plan, start.name, home.shape);
  cancellation.deadline = search.resumed + planner.chooseTime({ shape: home.shape, onKernel: home.kind === "kernel" });
  planner.chains.fit(level, best.size);
  search.enter("index");
  await unlessCancelled<unknown>(level.build(new Crew(threads)), cancellation, 0);
  return checkpoint;
}

interface Ending {
  state: SearchState;
  coordinator: Coordinator;
  prover: Prover;
  lz77: Lz77Aside;
  signal: AbortSignal | undefined;
  /** Those of the checkpoint. */
  stepsBefore: number;
}

/** Waits for what the chains have left undone, and says why the search has stopped. */
async function finish(
  search: Search,
  { coordinator, prover, signal }: Ending,
  stop: StopReason | undefined,
): Promise<StopReason> {
  search.timeline.enter("wait");
  const isProven = !search.planner.budget.isCounted || (await prover.finish());
  if (signal?.aborted) await coordinator.descent.rescue().catch(() => undefined);
  // A result that stops for its steps is the one that they always give. Whatever the time has cut short, it has stopped for that.
  const isCutShort = stop === undefined || (stop === "steps" && (!isProven || isCancelled(search.cancellation)));
  return isCutShort ? (signal?.aborted ? "interrupted" : "time") : stop;
}

/** Gathers what has been worked out on the side, and validates the smallest scheme. */
async function close(search: Search, ending: Ending, stop: StopReason): Promise<SearchResult> {
  const { text, threads, planner, timeline, observer, cancellation } = search;
  const { state, coordinator, prover, lz77 } = ending;
  const { maxHeight = Number.POSITIVE_INFINITY, start } = planner.settings;
  cancel(cancellation);
  coordinator.descent.promote();
  // A kernel may have counted too many hops in a start that keeps the limit.
  const [smaller] = [await lz77.ifBetter(state), coordinator.descent.reserve, start]
    .filter((scheme) => typeof scheme === "object")
    .filter(
      (scheme) =>
        scheme.size < state.best.size && (maxHeight >= text.length || heightWithin(scheme, maxHeight) !== undefined),
    )
    .sort((a, b) => a.size - b.size);
  Object.assign(state, { bound: prover.bound, lz77: lz77.size });
  if (prover.shortfall !== undefined) planner.note("provers", SIMPLE_BOUNDS_ONLY, prover.shortfall);
  observer.onProof?.(prover.evidence);
  // Counted steps that came after an optimum only waited for its proof, and their number depends on the clock.
  const atOptimum = state.best.size <= state.bound.size && coordinator.atBest;
  const last = atOptimum ? { ...atOptimum, bound: state.bound, lz77: state.lz77 } : state;

  timeline.enter("check");
  if (text.length >= THRESHOLDS.time.shortestValidatedInParts) observer.onPhase?.("check");
  const idle = coordinator.chains.isIdle ? threads : [];
  const found = smaller && state.plan.bitCosts === undefined ? { level: text.whole, best: smaller } : last;
  const { scheme, height } = await validateOn(idle, text, found, planner.settings.maxHeight);
  const reason = scheme.size <= last.bound.size && stop !== "target" ? "optimal" : stop;
  return resultOf({ ...search, ...ending, scheme, height, state: last, stop: reason, warnings: prover.warnings });
}
