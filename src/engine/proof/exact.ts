import type { Model, Scheme } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import type { Cancellation } from "../threads/cancellation.js";
import { isCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import type { Thread } from "../threads/pool.js";
import type { ExactNews } from "../worker/exact-host.js";

const SLICE_SECONDS = 0.05;

export interface ExactRun {
  index: IndexBuffers;
  model: Model;
  cancellation: Cancellation;
  /** A finite amount is done in one go, and so does not depend on the clock. */
  work: number;
  /** The best scheme that the caller knows. */
  best?(): Scheme;
}

/** Runs the exact solver on a thread, and yields what it knows after each slice of its work. */
export async function* solveOn(
  thread: Thread,
  { index, model, cancellation, work, best }: ExactRun,
): AsyncIterable<ExactNews> {
  let [known, size] = [0, Number.POSITIVE_INFINITY];
  await thread.call((host) => host.exact.open(index, model, best?.()));
  for (let isOver = false; !isOver && !isCancelled(cancellation); ) {
    const until = Number.isFinite(work) ? Number.POSITIVE_INFINITY : now() + SLICE_SECONDS;
    const offered = best?.();
    const news = await thread.call((host) =>
      host.exact.advance({ until, work, cancellation }, known, offered && offered.size < size ? offered : undefined),
    );
    known = news.proof?.size ?? known;
    size = news.scheme.size;
    isOver = news.isOver || Number.isFinite(work);
    yield news;
  }
  await thread.call((host) => host.exact.close());
}
