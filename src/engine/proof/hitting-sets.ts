import type { Evidence } from "../../bound/certificate.js";
import type { Proof } from "../../bound/hitting-set/prove.js";
import { isWorthProving } from "../../bound/hitting-set/prove.js";
import { substringsInText } from "../../bound/on-kernel.js";
import type { KernelShape } from "../../kernel/shape.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { unlessCancelled } from "../threads/cancellation.js";
import type { Thread } from "../threads/pool.js";
import type { ProofTask } from "../worker/hitting-set-host.js";

/** With fewer rows for each, threads would mostly undo each other's work. */
const ROWS_PER_HELPER = 100_000;
/** How long a proof that is nearly done gets after the cancellation. */
export const PROOF_GRACE_SECONDS = 0.5;

/** The index of a whole text, or of a kernel with its shape. */
export interface ProofIndex {
  index: IndexBuffers;
  shape?: KernelShape;
}

/** The hitting-set bound, if it can be had in time. Its substrings are placed in the text. */
export async function relaxOn(
  [first, ...others]: Thread[],
  { index, shape }: ProofIndex,
  task: ProofTask,
): Promise<(Proof & Evidence) | undefined> {
  if (!isWorthProving(index.text.byteLength, task.seconds)) return undefined;
  const memory = await first.call((host) => host.hittingSets.prepare(index, task, shape && shape.margin / 2));
  if (memory === undefined) return undefined;
  const helpers = others.slice(0, Math.floor(memory.cover.rows / ROWS_PER_HELPER));
  const helping = helpers.map((helper) => helper.call((host) => host.hittingSets.help(memory, task.cancellation)));
  const [{ size, substrings }] = await Promise.all([first.call((host) => host.hittingSets.finish()), ...helping]);
  return { size, method: "hitting-set", substrings: shape ? substringsInText(substrings, shape) : substrings };
}

/** Like `relaxOn`, without waiting long after the cancellation. */
export function relaxInTime(threads: Thread[], index: ProofIndex, task: ProofTask): ReturnType<typeof relaxOn> {
  return unlessCancelled(relaxOn(threads, index, task), task.cancellation, PROOF_GRACE_SECONDS);
}
