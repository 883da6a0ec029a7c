import type { Remote } from "comlink";
import { unlessOutOfMemory } from "../../support/memory.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { type Cancellation, isCancelled, unlessCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import type { Thread } from "../threads/pool.js";
import type { Host } from "../worker/host.js";

/** HiGHS overshoots its time limit, so it is given this share of what is left. */
const BRANCHING_SHARE = 0.85;

/** What HiGHS makes of an integer program, if there is time and memory for it and it answers by the cancellation. */
export async function branchOn<Outcome>(
  thread: Thread,
  cancellation: Cancellation,
  solve: (host: Remote<Host>, deadline: number) => Promise<Outcome | undefined>,
): Promise<Outcome | undefined> {
  const seconds = cancellation.deadline - now();
  if (isCancelled(cancellation) || seconds < THRESHOLDS.exact.seconds) return undefined;
  const solving = thread.call((host) => solve(host, now() + BRANCHING_SHARE * seconds));
  return unlessCancelled(unlessOutOfMemory(solving), cancellation, 0);
}
