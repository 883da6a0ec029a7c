import { LONGEST_FOR_BRANCHING } from "../../bound/attractor/branching.js";
import { attractorOf, missedSubstrings } from "../../bound/attractor/positions.js";
import type { AttractorOutcome } from "../../bound/attractor/small-attractor.js";
import type { LowerBound } from "../../bound/simple-bounds.js";
import { stronger } from "../../bound/simple-bounds.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { Planner } from "../plan/planner.js";
import { proofBytes } from "../plan/proof-plan.js";
import { DEFAULT_SEED } from "../plan/settings.js";
import { runSearch } from "../run-search.js";
import type { IndexedText } from "../text/indexed-text.js";
import type { IndexedWork } from "../text/with-index.js";
import type { Cancellation } from "../threads/cancellation.js";
import { cancellationAt, unlessCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import type { Thread } from "../threads/pool.js";
import { PROOF_GRACE_SECONDS, proveByHittingSets } from "./hitting-sets.js";

export type AttractorFinder = "scheme" | "local-search" | "branching";

/** From this length on, annealing a scheme is a better use of the second thread than HiGHS is. */
const SHORTEST_ANNEALED = 50_000;

/** HiGHS overshoots its time limit, so it is given this share of what is left. */
const BRANCHING_SHARE = 0.85;
/** Loading HiGHS takes a part of this. */
const SHORTEST_BRANCHING_SECONDS = 0.3;

/** The best attractor so far, and the best bound on the terminated model, which needs one more for its end marker. */
export class BestAttractor {
  positions: Int32Array | undefined;
  foundBy: AttractorFinder = "scheme";
  bound: LowerBound;
  readonly closed = new AbortController();
  private readonly index: TextIndex;
  private isChecked = false;

  constructor(index: TextIndex, bound: LowerBound) {
    this.index = index;
    this.bound = bound;
  }

  /** A scheme's attractor is checked only if it is still the best at the end. */
  offerScheme(scheme: Scheme): void {
    this.take(attractorOf(scheme), "scheme");
  }

  /** A hitting set may miss substrings that were left out of its problem. Those get positions of their own. */
  offerHittingSet(positions: Int32Array | undefined, foundBy: AttractorFinder): void {
    if (positions === undefined || !this.isSmaller(positions)) return;
    const missed = missedSubstrings(this.index, positions);
    if (this.take(Int32Array.from(new Set([...positions, ...missed])).sort(), foundBy))
      this.isChecked = missed.length === 0;
  }

  offerBound(bound: LowerBound | undefined): void {
    this.bound = stronger(this.bound, bound ?? this.bound);
    if (this.positions !== undefined && this.positions.length < this.bound.size) this.closed.abort();
  }

  checkedPositions(): number[] {
    const positions = this.positions as Int32Array;
    if (!this.isChecked && missedSubstrings(this.index, positions).length > 0)
      throw new Error("the attractor misses a substring");
    return [...positions];
  }

  private isSmaller(positions: Int32Array): boolean {
    return this.positions === undefined || positions.length < this.positions.length;
  }

  private take(positions: Int32Array, foundBy: AttractorFinder): boolean {
    if (!this.isSmaller(positions)) return false;
    Object.assign(this, { positions, foundBy, isChecked: false });
    this.offerBound(undefined);
    return true;
  }
}

/** One thread relaxes and rounds the problem, while the other branches on it or anneals a scheme. One thread does both in turn. */
export async function improveAttractor(
  { text, threads, cancellation, spare }: IndexedWork,
  best: BestAttractor,
  options: { scheme?: Scheme; seed?: number; memory?: number; signal?: AbortSignal },
): Promise<void> {
  const { scheme, seed = DEFAULT_SEED, signal } = options;
  const isAlone = threads[0] === threads[1];
  const seconds = (cancellation.deadline - now()) / (isAlone ? 2 : 1);
  const first = { ...cancellationAt(now() + seconds), flag: cancellation.flag };
  const index = text.whole.buffers;
  const task = { estimate: best.bound.size, seconds, bytes: proofBytes(options.memory, spare) };

  const round = async (): Promise<void> => {
    if (signal?.aborted || text.length < 2) return;
    const whole = { length: text.length, index };
    const bounding = { ...task, text, threads: [threads[0]], first: whole, grounds: [], cancellation: first };
    const found: Partial<Pick<AttractorOutcome, "positions">> & { proof?: { size: number } } =
      scheme === undefined
        ? ((await unlessCancelled(
            threads[0].call((host) => host.hittingSets.attract({ ...task, index, seed }, first)),
            first,
            PROOF_GRACE_SECONDS,
          )) ?? {})
        : await proveByHittingSets({ ...bounding, model: "terminated", isCounted: false });
    best.offerBound(found.proof && { size: found.proof.size, method: "hitting-set" });
    best.offerHittingSet(found.positions, "local-search");
  };
  const branchOrAnneal = async (): Promise<void> => {
    if (signal?.aborted || cancellation.deadline <= now()) return;
    if (text.length < SHORTEST_ANNEALED) {
      const branched = await branchOn(threads[1], text, cancellation);
      best.offerBound(branched);
      if (scheme === undefined) best.offerHittingSet(branched?.positions, "branching");
    } else if (scheme === undefined) {
      const settings = {
        model: "terminated",
        time: cancellation.deadline - now(),
        seed,
        bound: false,
        kernel: "off",
      } as const;
      const planner = new Planner({ settings, textLength: text.length, threads: 1, memory: spare });
      best.offerScheme((await runSearch({ text, threads: [threads[1]], planner, began: now(), signal })).scheme);
    }
  };
  await (isAlone ? round().then(branchOrAnneal) : Promise.all([round(), branchOrAnneal()]));
}

/** The integer bound of HiGHS, if the text is small enough and it answers by the cancellation. */
async function branchOn(
  thread: Thread,
  text: IndexedText,
  cancellation: Cancellation,
): Promise<(LowerBound & { positions?: Int32Array }) | undefined> {
  const seconds = cancellation.deadline - now();
  if (text.length > LONGEST_FOR_BRANCHING || seconds < SHORTEST_BRANCHING_SECONDS) return undefined;
  const deadline = now() + BRANCHING_SHARE * seconds;
  const branched = await unlessCancelled(
    thread.call((host) => host.hittingSets.branch(text.whole.buffers, deadline)),
    cancellation,
    0,
  );
  return branched && { ...branched, method: "branching" };
}
