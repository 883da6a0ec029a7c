import type { ShouldStop } from "../support/stop.js";

/** Tells threads when to stop: at a time, or as soon as anyone raises the shared flag. */
export interface Halt {
  flag: Int32Array;
  deadline: number;
}

/** Seconds on a clock that all threads of the process share. */
export function now(): number {
  return Number(process.hrtime.bigint()) / 1e9;
}

export function haltAt(deadline: number): Halt {
  return { flag: new Int32Array(new SharedArrayBuffer(4)), deadline };
}

export function raise({ flag }: Halt): void {
  Atomics.store(flag, 0, 1);
}

export function isHalted({ flag, deadline }: Halt): boolean {
  return Atomics.load(flag, 0) !== 0 || now() >= deadline;
}

export function watch(halt: Halt): ShouldStop {
  return () => isHalted(halt);
}

const POLL_MILLISECONDS = 25;

/** The result of `work`, or undefined if it is still running `grace` seconds after the halt. */
export function unlessHalted<T>(work: Promise<T>, halt: Halt, grace: number): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    let patience = Math.ceil((1000 * grace) / POLL_MILLISECONDS);
    const timer = setInterval(() => {
      if (!isHalted(halt) || patience-- > 0) return;
      clearInterval(timer);
      resolve(undefined);
    }, POLL_MILLISECONDS);
    work.then(resolve, reject).finally(() => clearInterval(timer));
  });
}

/** Runs `work` with a halt that the signal raises. The flag is raised afterwards, so that nothing runs on. */
export async function withHalt<T>(
  deadline: number,
  signal: AbortSignal | undefined,
  work: (halt: Halt) => Promise<T>,
): Promise<T> {
  const halt = haltAt(deadline);
  const onAbort = (): void => raise(halt);
  if (signal?.aborted) onAbort();
  signal?.addEventListener("abort", onAbort);
  try {
    return await work(halt);
  } finally {
    signal?.removeEventListener("abort", onAbort);
    raise(halt);
  }
}
