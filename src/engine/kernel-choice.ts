import type { KernelShape } from "../kernel/shape.js";
import { isMuchShorter, SHORTEST_FOR_KERNEL } from "../kernel/shape.js";
import { MAX_INDEXED_LENGTH } from "../support/text.js";
import type { Cancellation } from "./cancellation.js";
import { unlessAborted } from "./cancellation.js";
import type { IndexedText } from "./indexed-text.js";
import { searchBytes } from "./memory.js";
import { demandOf } from "./plan.js";
import type { Thread } from "./pool.js";
import type { Settings } from "./settings.js";

/** Whether the settings and the length leave a kernel open. Under "auto", a named start is a parse of the whole text. */
export function mayUseKernel({ kernel = "auto", moves, start = "auto" }: Settings, length: number): boolean {
  const suitsStart = typeof start === "object" || start === "auto" || start === "lz77";
  return (
    kernel === "on" || (kernel === "auto" && length >= SHORTEST_FOR_KERNEL.search && moves !== "paper" && suitsStart)
  );
}

/** The text's kernel from the left, if work is to be done on a kernel. */
export async function chooseKernel(
  text: IndexedText,
  threads: Thread[],
  settings: Settings,
  cancellation: Cancellation,
): Promise<KernelShape | undefined> {
  if (!mayUseKernel(settings, text.length)) return undefined;
  const { left } = await unlessAborted(text.kernels.shapes(threads), cancellation);
  return settings.kernel === "on" || isMuchShorter(left) ? left : undefined;
}

/** Whether a search with one chain could do without a kernel. */
export function wholeTextFits(settings: Settings, length: number, available: number): boolean {
  return length <= MAX_INDEXED_LENGTH && searchBytes(demandOf(settings, length, 0), 1) <= available;
}
