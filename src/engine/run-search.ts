import type { Evidence } from "../bound/certificate.js";
import type { KernelBuffers } from "../kernel/kernel-index.js";
import type { IndexBuffers } from "../suffix/text-index.js";
import { BimacroError } from "../support/errors.js";
import type { Planner } from "./plan/planner.js";
import { THRESHOLDS } from "./plan/thresholds.js";
import { Prover } from "./proof/prover.js";
import type { SearchResult, StopReason } from "./result.js";
import { SearchError } from "./result.js";
import type { RoundObserver } from "./rounds/coordinator.js";
import { Coordinator } from "./rounds/coordinator.js";
import type { Checkpoint, SearchState } from "./rounds/state.js";
import { firstCheckpoint, workloadOf } from "./rounds/state.js";
import { resultOf } from "./summary.js";
import { chooseKernel, parseFirst } from "./text/first-parses.js";
import type { IndexedText } from "./text/indexed-text.js";
import { Lz77Aside } from "./text/lz77-aside.js";
import type { Preparation } from "./text/preparation.js";
import { validateOn } from "./text/validation.js";
import type { Cancellation } from "./threads/cancellation.js";
import { cancel, unlessCancelled, withCancellation } from "./threads/cancellation.js";
import { now } from "./threads/clock.js";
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

/** What the chains begin with. There are no `buffers` if the cancellation came first. */
type Opening = Checkpoint & { buffers: IndexBuffers | KernelBuffers | undefined };

/** One search on threads that the caller owns. Once begun, it ends with a scheme, however early it is cancelled. */
export async function runSearch(options: RunOptions): Promise<SearchResult> {
  const { signal, checkpoint, side = new SideThread() } = options;
  try {
    return await withCancellation(Number.POSITIVE_INFINITY, signal, async (cancellation) => {
      const search = searchOf(options, side, cancellation);
      const { state, buffers, chains } = await (checkpoint ? reopen(search, checkpoint) : open(search));
      const { planner } = search;
      search.leaveTimeFor(state.best.size);
      planner.prepareLevels(workloadOf({ ...state, coarse: undefined }), state.plan.chains, search.text.bytes);

      const lz77 = new Lz77Aside(search, state);
      const proof = planner.chooseProof(state.best.size, state.bound.size, state.kernel?.shape);
      const prover = new Prover({ ...search, signal }, proof, state);
      const coordinator = new Coordinator({ ...search, prover, lz77 }, state);
      const conclude = (stop: StopReason): Promise<SearchResult> =>
        close(search, { state, stop, coordinator, prover, lz77 });

      const stop = await coordinator.run(buffers, chains).catch(async (error: unknown) => {
        if (!(error instanceof BimacroError)) throw error;
        cancel(cancellation);
        coordinator.chains.isIdle = false;
        throw new SearchError(error, await conclude("interrupted"));
      });
      return conclude(stop ?? (signal?.aborted ? "interrupted" : "time"));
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
async function open(search: Search): Promise<Opening> {
  const { text, planner, cancellation } = search;
  const outline = await chooseKernel(search);
  cancellation.deadline = search.resumed + planner.chooseTime(outline);
  const parses = await parseFirst(search, outline);
  const { kernel, starts, lz77, bound } = parses;
  const best = starts[0].scheme;
  const whole = kernel === undefined && text.whole.isBuilt ? text.whole.buffers : undefined;
  const index = kernel?.index ?? whole;
  const sample = index === undefined ? text.bytes : new Uint8Array(index.sa);
  // Without an index no chain is going to be opened, and none may be refused for its memory.
  const workload = index === undefined ? { length: 0, size: best.size } : workloadOf({ best, kernel });
  const chains = planner.chains.choose(
    workload,
    starts,
    planner.settings.maxHeight === undefined ? (lz77 ?? bound.size) : best.size,
    sample,
  );
  const facts = {
    seconds: now() - search.began,
    time: planner.seconds,
    triesTokens:
      outline.onKernel &&
      (planner.settings.maxHeight === undefined || (kernel !== undefined && Boolean(starts[0].layers))),
  };
  return { ...firstCheckpoint(parses, chains, facts), buffers: kernel ?? whole };
}

/** Builds the index again that a checkpoint's chains work on. */
async function reopen(search: Search, checkpoint: Checkpoint): Promise<Opening> {
  const { text, threads, planner, cancellation } = search;
  const { plan, start, kernel } = checkpoint.state;
  planner.resume(plan, start.name, kernel?.shape);
  cancellation.deadline = search.resumed + planner.chooseTime({ shape: kernel?.shape, onKernel: kernel !== undefined });
  planner.chains.fit(workloadOf(checkpoint.state));
  search.enter("index");
  const indexing = kernel === undefined ? text.whole.build(threads) : text.kernels.build(threads, kernel.shape);
  return { ...checkpoint, buffers: await unlessCancelled<Opening["buffers"]>(indexing, cancellation, 0) };
}

interface Ending {
  state: SearchState;
  stop: StopReason;
  coordinator: Coordinator;
  prover: Prover;
  lz77: Lz77Aside;
}

/** Gathers what has been worked out on the side, and validates the smallest scheme. */
async function close(search: Search, { state, stop, coordinator, prover, lz77 }: Ending): Promise<SearchResult> {
  const { text, threads, planner, timeline, observer, cancellation } = search;
  timeline.enter("wait");
  if (planner.isCounted) await prover.finish();
  cancel(cancellation);
  const { maxHeight, start } = planner.settings;
  // A kernel may have counted too many hops in a start that keeps the limit.
  const isBehind = typeof start === "object" && state.start.name === "scheme" && start.size < state.best.size;
  const smaller = (await lz77.ifBetter(state)) ?? (isBehind ? start : undefined);
  Object.assign(state, { bound: prover.bound, lz77: lz77.size });
  if (prover.shortfall !== undefined) planner.noteShortfall(prover.shortfall);
  observer.onProof?.(prover.evidence);
  // Counted steps that came after an optimum only waited for its proof, and their number depends on the clock.
  const atOptimum = state.best.size <= state.bound.size && coordinator.atBest;
  const last = atOptimum ? { ...atOptimum, bound: state.bound, lz77: state.lz77 } : state;

  timeline.enter("check");
  if (text.length >= THRESHOLDS.time.shortestValidatedInParts) observer.onPhase?.("check");
  const idle = coordinator.chains.isIdle ? threads : [];
  const found = smaller ? { best: smaller } : last;
  const { scheme, height } = await validateOn(idle, text, found, maxHeight);
  const reason = scheme.size <= last.bound.size && stop !== "target" ? "optimal" : stop;
  return resultOf({ ...search, scheme, height, state: last, stop: reason, warnings: prover.warnings });
}
