import { Random } from "../../support/random.js";
import { now } from "../threads/clock.js";
import { heightSeconds, SECONDS } from "./costs.js";

/** What the work on one text is expected to take on this machine, in seconds. */
export interface Speed {
  step: number;
  /** For each symbol: the index and the first parses, or the index and the chains' forests. */
  symbol: number;
  /** For each symbol of the text: cutting it into tokens, on all cores. */
  cut: number;
}

/** For choices that must not depend on the machine. */
export const NOMINAL_SPEED: Speed = { step: SECONDS.step.cached, symbol: SECONDS.indexed, cut: SECONDS.cut };

/** The best of several tries leaves out the turns of other programs. Pace 1 sorts so many numbers in so many seconds. */
const PROBE = { tries: 6, reads: 5000, cachedBytes: 2 ** 12, sorted: 4096, sortingSeconds: 200e-6 };
const MULTIPLIER = 0x2c9277b5;
let measuredPace: number | undefined;

/** Times reads of `memory`, which must have been written to. It takes some milliseconds. */
export function measureSpeed(memory: Uint8Array, cores = 1): Speed {
  // The two walks take turns, so that they differ by the misses alone, however far the compiler has got.
  const random = new Random(0);
  const walks = [memory, new Uint8Array(PROBE.cachedBytes)].map((bytes) => () => walk(bytes, random.bits()));
  const [far, near] = leastSeconds(walks);
  const miss = Math.max(0, far - near) / PROBE.reads;
  const [step, symbol] = [SECONDS.step, SECONDS.symbol].map(({ cached, misses }) => cached * pace() + misses * miss);
  return { step, symbol, cut: (SECONDS.cut * pace()) / cores };
}

/** About how long it takes to validate a scheme and write it. Threads share two thirds of the validation. */
export function savingSeconds(textLength: number, size: number, threads = 1, withHeight = false): number {
  const { perSymbol, perPhrase, mostPerSymbol } = SECONDS.validation;
  const checking = Math.min(mostPerSymbol * textLength, perSymbol * textLength + perPhrase * size);
  const measuring = withHeight ? heightSeconds(textLength, size) : 0;
  return ((checking * (1 + 2 / threads)) / 3 + measuring + SECONDS.writing.perPhrase * size) * pace();
}

/** How slow a core is. The built-in sort is compiled already, as no function of ours would be in so short a time. */
function pace(): number {
  if (measuredPace === undefined) {
    const random = new Random(0);
    const lists = Array.from({ length: PROBE.tries }, () => new Int32Array(PROBE.sorted).map(() => random.bits()));
    measuredPace = leastSeconds([() => lists.pop()?.sort()])[0] / PROBE.sortingSeconds;
  }
  return measuredPace;
}

function leastSeconds(tasks: (() => unknown)[]): number[] {
  const least = tasks.map(() => Number.POSITIVE_INFINITY);
  for (let tries = 0; tries < PROBE.tries; tries++) {
    for (const [at, task] of tasks.entries()) {
      const began = now();
      task();
      least[at] = Math.min(least[at], now() - began);
    }
  }
  return least;
}

/** Reads whose places each depend on the last one, as in a forest. */
function walk(memory: Uint8Array, from: number): number {
  let state = from;
  for (let read = 0; read < PROBE.reads; read++)
    state = (Math.imul(state, MULTIPLIER) + read + memory[(state >>> 1) % memory.length]) | 0;
  return state;
}
