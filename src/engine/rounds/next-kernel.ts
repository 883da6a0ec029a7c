import type { KernelBuffers } from "../../kernel/kernel-index.js";
import { lift } from "../../kernel/lift.js";
import type { Planner } from "../plan/planner.js";
import type { IndexedText } from "../text/indexed-text.js";
import type { Lz77Aside } from "../text/lz77-aside.js";
import type { Thread } from "../threads/pool.js";
import type { SearchState } from "./state.js";
import { mostSteps } from "./state.js";

export interface KernelSources {
  text: IndexedText;
  threads: Thread[];
  planner: Planner;
  lz77: Lz77Aside;
}

/** What changes in a search's state. A kernel comes with the best scheme on it. */
export type KernelChange = Partial<Pick<SearchState, "best" | "start" | "stepsAtGrowth">> & { kernel?: KernelBuffers };

/** Builds the kernel that is due, if any: that of LZ77 if the chains lag behind that parse, or a larger one if theirs is spent. */
export async function nextKernel(
  state: Readonly<SearchState>,
  stepsLeft: number,
  { text, threads, planner, lz77 }: KernelSources,
): Promise<KernelChange> {
  const { kernel, best, plan, start } = state;
  if (kernel === undefined) return {};
  const steps = mostSteps(state);
  // Counted steps have to look at it at a fixed step. After one for each phrase it is mostly there.
  const isDue = planner.isCounted ? steps >= start.size : lz77.size !== undefined;
  const better = isDue && start.name === "kernel" ? await lz77.ifBetter(state) : undefined;
  if (better !== undefined && planner.movesToLz77(better, plan.chains)) {
    const { kernel, scheme } = await text.kernels.ofScheme(threads, better);
    return { kernel, best: scheme, start: { name: "lz77", size: better.size }, stepsAtGrowth: steps };
  }
  if (best.length === text.length || !planner.isKernelSpent(steps - state.stepsAtGrowth, best.size)) return {};
  const shape = planner.grownKernel(kernel.shape, lift(best, text.bytes, kernel), plan.chains, stepsLeft);
  const grown = shape && (await text.kernels.projected(threads, shape, best.model));
  return { stepsAtGrowth: steps, ...(grown && { kernel: grown.kernel, best: grown.scheme }) };
}
