import { expect, onTestFinished } from "vitest";
import { Planner } from "../../src/engine/plan/planner.js";
import { THRESHOLDS } from "../../src/engine/plan/thresholds.js";
import { runSearch } from "../../src/engine/run-search.js";
import { IndexedText } from "../../src/engine/text/indexed-text.js";
import { now } from "../../src/engine/threads/clock.js";
import { Thread } from "../../src/engine/threads/pool.js";
import { createHost } from "../../src/engine/worker/host.js";

const USUAL = structuredClone(THRESHOLDS);

/** Short texts then take the way of long ones. */
export const THROUGH_LEVELS = {
  kernel: { leastSaved: 0, share: 1 },
  tokens: { fewest: 2000 },
  levels: { overhead: 0 },
};
/** Tokens are then tried in vain. */
export const NO_TOKENS = { tokens: { leastSaving: Number.POSITIVE_INFINITY } };

/** Changes the table for the rest of the test. */
export function withThresholds(changes) {
  for (const [topic, values] of Object.entries(changes)) {
    expect(Object.keys(USUAL[topic])).toEqual(expect.arrayContaining(Object.keys(values)));
    Object.assign(THRESHOLDS[topic], values);
  }
  onTestFinished(() => void Object.assign(THRESHOLDS, structuredClone(USUAL)));
}

/** A pool thread whose host works on the test's own thread, where it can be watched, and is compiled already. */
export function localThread() {
  const host = createHost();
  const later = (target) =>
    new Proxy(target, {
      get: (_, key) =>
        typeof target[key] === "function"
          ? (...args) => new Promise(setImmediate).then(() => target[key](...args))
          : later(target[key]),
    });
  const fields = { host: later(host), own: host, waiting: new Set(), offers: [] };
  return Object.assign(Object.create(Thread.prototype), fields);
}

export function localSide(thread = localThread()) {
  return { thread, run: (job) => job(thread), rest: () => undefined };
}

/** A search with all that the library would put around it left open. */
export function searchOn(
  bytes,
  settings,
  { threads = [localThread()], memory = 2 ** 33, role = undefined, ...options } = {},
) {
  const text = bytes instanceof IndexedText ? bytes : new IndexedText(bytes);
  const planner = new Planner({ settings, textLength: text.length, threads: threads.length, memory, role });
  return runSearch({ text, threads, planner, side: localSide(), began: now(), ...options });
}
