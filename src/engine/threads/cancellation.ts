import { BimacroError } from "../../support/errors.js";
import type { ShouldStop } from "../../support/stop.js";
import { now } from "./clock.js";

/** Tells threads when to stop: at the deadline, or as soon as anyone sets the shared flag. */
export interface Cancellation {
  flag: Int32Array;
  deadline: number;
}

export function cancellationAt(deadline: number): Cancellation {
  return { flag: new Int32Array(new SharedArrayBuffer(4)), deadline };
}

export function cancel({ flag }: Cancellation): void {
  Atomics.store(flag, 0, 1);
}

export function isCancelled({ flag, deadline }: Cancellation): boolean {
  return Atomics.load(flag, 0) !== 0 || now() >= deadline;
}

export function stopWhenCancelled(cancellation: Cancellation): ShouldStop {
  return () => isCancelled(cancellation);
}

const POLL_MILLISECONDS = 25;
/** How long a thread gets after the cancellation, to hand in a scheme or a bound that it nearly has. */
export const GRACE_SECONDS = 0.3;

/** The result of `work`, or undefined if it is still running `grace` seconds after the cancellation. */
export function unlessCancelled<T>(work: Promise<T>, end: Cancellation, grace: number): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    let patience = Math.ceil((1000 * grace) / POLL_MILLISECONDS);
    const timer = setInterval(() => {
      if (!isCancelled(end) || patience-- > 0) return;
      clearInterval(timer);
      resolve(undefined);
    }, POLL_MILLISECONDS);
    work.then(resolve, reject).finally(() => clearInterval(timer));
  });
}

/** Runs `work` with a cancellation that the signal triggers. It is triggered afterwards too, so that no thread runs on. */
export async function withCancellation<T>(
  deadline: number,
  signal: AbortSignal | undefined,
  work: (cancellation: Cancellation) => Promise<T>,
): Promise<T> {
  const cancellation = cancellationAt(deadline);
  const onAbort = (): void => cancel(cancellation);
  if (signal?.aborted) onAbort();
  signal?.addEventListener("abort", onAbort);
  try {
    return await work(cancellation);
  } finally {
    signal?.removeEventListener("abort", onAbort);
    cancel(cancellation);
  }
}

export function interruptedEarly(): BimacroError {
  return new BimacroError("INTERRUPTED", "interrupted before there was a result");
}

/** The result of work that nothing can be done without: the deadline does not end it, and an abort is an error. */
export async function unlessAborted<T>(work: Promise<T | undefined>, cancellation: Cancellation): Promise<T> {
  const result = await unlessCancelled(work, { ...cancellation, deadline: Number.POSITIVE_INFINITY }, 0);
  if (result === undefined) throw interruptedEarly();
  return result;
}

/** Undefined if the work was interrupted before it had a result. */
export function unlessInterrupted<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof BimacroError && error.code === "INTERRUPTED") return undefined;
    throw error;
  });
}
