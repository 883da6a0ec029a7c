import type { Random } from "../../support/random.js";
import { sum } from "../../support/statistics.js";

/** The rungs of parallel tempering, the coldest first. Plain data, so that a checkpoint can hold it. */
export interface Ladder {
  /** The chain on each rung. */
  chains: number[];
  /** For each pair of neighbouring rungs: the logarithm of their temperatures' ratio, and the swaps tried and made. */
  gaps: number[];
  attempts: number[];
  swaps: number[];
  /** For each chain: 1 once it has been on the coldest rung, 2 when it has then been on the hottest, else 0. */
  legs: number[];
  /** Journeys from the coldest rung to the hottest and back. */
  roundTrips: number;
}

/** The hottest rung is at most this many times as hot as the coldest. */
const WIDEST = Math.log(2.5);
const NARROWEST_GAP = 0.001;
const WANTED_SWAP_RATE = 0.4;
const ADAPTATION_RATE = 0.2;

export function createLadder(rungs: number, spread: boolean): Ladder {
  const forPairs = (value: number): number[] => new Array<number>(rungs - 1).fill(value);
  return {
    chains: Array.from({ length: rungs }, (_, rung) => rung),
    gaps: forPairs(spread ? WIDEST / rungs : 0),
    attempts: forPairs(0),
    swaps: forPairs(0),
    legs: Array.from({ length: rungs }, (_, chain) => (chain === 0 ? 1 : 0)),
    roundTrips: 0,
  };
}

/** The temperature of each rung, with `centre` halfway up on a logarithmic scale. */
export function rungTemperatures({ gaps }: Ladder, centre: number): number[] {
  const temperatures = [centre * Math.exp(-sum(gaps) / 2)];
  for (const [rung, gap] of gaps.entries()) temperatures.push(temperatures[rung] * Math.exp(gap));
  return temperatures;
}

/** The temperatures are by rung, and the sizes by chain. Even rounds try the even pairs, and odd rounds the odd ones. */
type SwapRound = { ladder: Ladder; round: number; temperatures: number[]; sizes: number[] };

/** Lets neighbouring chains swap rungs. A pair that swaps too rarely moves closer, so that all rates come out equal. */
export function swapRungs({ ladder, round, temperatures, sizes }: SwapRound, random: Random, adapt: boolean): void {
  const { chains, gaps, legs } = ladder;
  for (let rung = round % 2; rung < gaps.length; rung += 2) {
    const [colder, hotter] = [chains[rung], chains[rung + 1]];
    const exponent = (1 / temperatures[rung] - 1 / temperatures[rung + 1]) * (sizes[colder] - sizes[hotter]);
    const probability = Math.min(1, Math.exp(exponent));
    ladder.attempts[rung]++;
    if (random.chance(probability)) {
      ladder.swaps[rung]++;
      chains[rung] = hotter;
      chains[rung + 1] = colder;
    }
    if (adapt)
      gaps[rung] = Math.max(NARROWEST_GAP, gaps[rung] * Math.exp(ADAPTATION_RATE * (probability - WANTED_SWAP_RATE)));
  }
  const excess = sum(gaps) / WIDEST;
  if (excess > 1) ladder.gaps = gaps.map((gap) => gap / excess);
  if (gaps.length === 0) return;
  if (legs[chains[0]] === 2) ladder.roundTrips++;
  legs[chains[0]] = 1;
  if (legs[chains[gaps.length]] === 1) legs[chains[gaps.length]] = 2;
}
