import { copiesOf } from "../kernel/copies.js";
import { lift } from "../kernel/lift.js";
import type { KernelShape } from "../kernel/shape.js";
import { grownShape, kernelLength } from "../kernel/shape.js";
import { MAX_INDEXED_LENGTH } from "../support/text.js";
import { memoryForKernel, searchBytes } from "./memory.js";
import { SHORTEST_SWEEP } from "./rounds.js";
import type { SearchState } from "./state.js";
import { mostSteps } from "./state.js";

/** Steps for each phrase after which a chain has little left to gain on its kernel. */
const SWEEPS_BEFORE_GROWTH = 600;
/** What a position of the new kernel costs to build, in steps, and the share of the steps left that all may cost. */
const STEPS_PER_POSITION = 0.2;
const MOST_SHARE = 0.05;

/**
 * The next kernel, if this one is used up and a larger one is affordable. It is made from the best scheme, with a wider
 * margin and with more of the copies whole. So the longer a search runs, the longer the copies that can change.
 */
export function nextShape(
  state: SearchState,
  text: Uint8Array,
  stepsLeft: number,
  memory: number,
): KernelShape | undefined {
  const { kernel, best, plan } = state;
  const steps = mostSteps(state);
  if (kernel === undefined || best.length === text.length) return undefined;
  if (steps - state.stepsAtGrowth < SWEEPS_BEFORE_GROWTH * Math.max(best.size, SHORTEST_SWEEP)) return undefined;
  state.stepsAtGrowth = steps;
  const shape = grownShape(kernel.shape, copiesOf(lift(best, text, kernel)));
  const length = kernelLength(shape);
  const bytes = searchBytes({ length, size: best.size, forest: "link-cut" }, plan.chains);
  const fits = length <= MAX_INDEXED_LENGTH && bytes <= memoryForKernel(shape, memory);
  return fits && STEPS_PER_POSITION * length <= MOST_SHARE * stepsLeft ? shape : undefined;
}
