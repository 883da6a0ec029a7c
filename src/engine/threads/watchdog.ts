import { setTimeout as sleep } from "node:timers/promises";
import type { BimacroError } from "../../support/errors.js";
import { outOfMemory, processMemoryLimit } from "../../support/memory.js";

/**
 * The last defence of a limit on the process's memory, for what no estimate foresees, such as a solver's growth. Once the
 * process is this far above it, the youngest busy thread is ended. That is the proof's, if there is one.
 */
const MOST_EXCESS = 1.03;
const POLL_MILLISECONDS = 5;

interface Watched {
  readonly isBusy: boolean;
  kill(reason: BimacroError): Promise<void>;
}

const watched = new Set<Watched>();
let isLooking = false;

export function watch(thread: Watched, ended: Promise<void>): void {
  if (processMemoryLimit() === undefined) return;
  watched.add(thread);
  void ended.then(() => watched.delete(thread));
  if (!isLooking) void look();
}

async function look(): Promise<void> {
  for (isLooking = true; watched.size > 0; await sleep(POLL_MILLISECONDS, undefined, { ref: false })) {
    const isAbove = process.memoryUsage.rss() > MOST_EXCESS * (processMemoryLimit() ?? Number.POSITIVE_INFINITY);
    const victim = isAbove ? [...watched].findLast(({ isBusy }) => isBusy) : undefined;
    await victim?.kill(outOfMemory("this work", 0, 0, "allow more, or use fewer threads"));
  }
  isLooking = false;
}
