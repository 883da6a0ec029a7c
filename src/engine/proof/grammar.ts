import { LONGEST_FOR_PROOF } from "../../bound/smallest-grammar.js";
import type { Grammar } from "../../grammar/grammar.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { SECONDS } from "../plan/costs.js";
import { DEFAULT_SECONDS, DEFAULT_SEED, type TimedWork } from "../plan/settings.js";
import type { IndexedText } from "../text/indexed-text.js";
import { type Cancellation, cancel, unlessAborted, withCancellation } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { Crew } from "../threads/crew.js";
import { type Thread, threadsOrCores, withPool } from "../threads/pool.js";
import { branchOn } from "./branch-on.js";

/** A first, short annealing has this many steps for each rule. It gives HiGHS a size to beat. */
const FIRST_STEPS = 1000;

/** The smallest straight-line program that was found, and a proven bound on the rules of any. */
interface BoundedGrammar {
  grammar: Grammar;
  lowerBound: number;
}

/** Improves on RePair's grammar, on up to two threads. */
export function findGrammar(text: IndexedText, work: TimedWork): Promise<BoundedGrammar> {
  return withPool(Math.min(2, threadsOrCores(work.threads)), (threads) =>
    withCancellation(Number.POSITIVE_INFINITY, work.signal, async (abort) => {
      const crew = new Crew(threads);
      const bounding = text.whole.build(crew).then((index) => crew.call((host) => host.simpleGrammarBound(index)));
      const repairing = crew.call((host) => host.repair(text.content));
      const [grammar, lowerBound] = await unlessAborted(Promise.all([repairing, bounding]), abort);
      const best: BoundedGrammar = { grammar: { ...grammar, kind: "smallest" }, lowerBound };
      const deadline = work.began + (work.time ?? DEFAULT_SECONDS) - SECONDS.writing.perPhrase * grammar.size;
      await improve(text, threads, best, work.seed ?? DEFAULT_SEED, { ...abort, deadline });
      return best;
    }),
  );
}

/** One thread anneals while the other proves. A single thread does both in turn. */
async function improve(
  { content, whole, length }: IndexedText,
  [one, other = one]: Thread[],
  best: BoundedGrammar,
  seed: number,
  cancellation: Cancellation,
): Promise<void> {
  const index = whole.built as IndexBuffers;
  const offer = ({ grammar = best.grammar, lowerBound = 0 }: Partial<BoundedGrammar> = {}): void => {
    if (grammar.size < best.grammar.size) best.grammar = grammar;
    best.lowerBound = Math.max(best.lowerBound, lowerBound);
    if (best.lowerBound >= best.grammar.size) cancel(cancellation);
  };
  const anneal = async (steps: number): Promise<void> => {
    const task = { start: best.grammar, target: best.lowerBound, seed, steps };
    offer({ grammar: await one.call((host) => host.annealGrammar(index, content, task, cancellation)) });
  };
  const prove = async (share: number): Promise<void> => {
    const own = { ...cancellation, deadline: now() + share * (cancellation.deadline - now()) };
    offer(await branchOn(other, own, (host, until) => host.proveGrammar(index, content, best.grammar.size, until)));
  };
  if (length > LONGEST_FOR_PROOF) return anneal(Number.POSITIVE_INFINITY);
  await anneal(FIRST_STEPS * best.grammar.size);
  if (one !== other) await Promise.all([prove(1), anneal(Number.POSITIVE_INFINITY)]);
  else {
    await prove(0.5);
    // HiGHS may have overshot its time, or be running still after an abort.
    if (!one.isBusy) await anneal(Number.POSITIVE_INFINITY);
  }
}
