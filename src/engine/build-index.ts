import type { Remote } from "comlink";
import { INDEX_STAGES } from "../suffix/build.js";
import type { IndexBuffers } from "../suffix/text-index.js";
import type { Host } from "./host.js";
import type { Thread } from "./pool.js";

const SHORTEST_PART = 1 << 19;

/** Cuts [0, length) into a part for each thread, or fewer if it is short, and waits for the work on all of them. */
export function inParts<T>(
  threads: Thread[],
  length: number,
  work: (host: Remote<Host>, from: number, to: number) => Promise<T>,
  shortest = SHORTEST_PART,
): Promise<T[]> {
  const used = threads.slice(0, Math.max(1, Math.ceil(length / shortest)));
  const cut = (part: number): number => Math.floor((length * part) / used.length);
  return Promise.all(used.map((thread, part) => thread.call((host) => work(host, cut(part), cut(part + 1)))));
}

/** Runs the stages [first, last) of an index, each on as many of the threads as it can use. */
export async function buildIndexOn(
  threads: Thread[],
  buffers: IndexBuffers,
  first = 0,
  last: number = INDEX_STAGES.length,
): Promise<void> {
  for (let stage = first; stage < last; stage++) {
    const used = INDEX_STAGES[stage].divisible ? threads : threads.slice(0, 1);
    await inParts(used, buffers.text.byteLength, (host, from, to) => host.buildIndex(buffers, stage, from, to));
  }
}
