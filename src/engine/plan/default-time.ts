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
  const { perSymbol, indexedPerLongCopy, mostForLongCopies, usualKernelShare } = THRESHOLDS.time;
  const kernel = shape === undefined ? usualKernelShare * length : kernelLength(shape);
  const longCopies = shape === undefined ? 0 : longCopyCount(shape);
  const passes = maxHeight === undefined ? 1 : THRESHOLDS.time.passesUnderLimit;
  const indexed = onKernel
    ? Math.max(kernel, Math.min(length, indexedPerLongCopy * longCopies, mostForLongCopies))
    : length;
  return Math.max(
    DEFAULT_SECONDS,
    Math.round(passes * perSymbol.read * length + perSymbol.indexed * indexed + perSymbol.inKernel * kernel),
  );
}
