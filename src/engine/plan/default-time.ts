import { type KernelShape, kernelLength, longCopyCount } from "../../kernel/shape.js";
import { DEFAULT_SECONDS, type Settings } from "./settings.js";
import { THRESHOLDS } from "./thresholds.js";

/** What is known of a text before its index. */
export interface Outline {
  /** Its kernel, if copies were looked for. */
  shape?: KernelShape;
  /** Whether the work begins on that. */
  onKernel: boolean;
}

/** The seconds that a search may take; infinite if only its steps bound it. The default is the same on every machine. */
export function secondsOf({ time, steps, maxHeight }: Settings, length: number, { shape, onKernel }: Outline): number {
  if (time !== undefined || steps !== undefined) return time ?? Number.POSITIVE_INFINITY;
  const { perSymbol, indexedPerLongCopy, usualKernelShare } = THRESHOLDS.defaultTime;
  const kernel = shape === undefined ? usualKernelShare * length : kernelLength(shape);
  const forLongCopies = Math.min(THRESHOLDS.length.large, indexedPerLongCopy * (shape ? longCopyCount(shape) : 0));
  const read = length * (maxHeight === undefined ? 1 : THRESHOLDS.height.slowdown);
  const indexed = onKernel ? Math.max(kernel, Math.min(length, forLongCopies)) : length;
  const seconds = perSymbol.read * read + perSymbol.indexed * indexed + perSymbol.annealed * kernel;
  return Math.max(DEFAULT_SECONDS, Math.round(seconds));
}
