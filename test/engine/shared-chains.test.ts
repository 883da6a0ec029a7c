import { expect, test } from "vitest";
import { now } from "../../src/engine/clock.js";
import { IndexedText } from "../../src/engine/indexed-text.js";
import { startsOf, wantedChains } from "../../src/engine/plan.js";
import { withPool } from "../../src/engine/pool.js";
import { SearchError } from "../../src/engine/result.js";
import { runSearch } from "../../src/engine/run-search.js";
import { lz77 } from "../../src/parse/lz77.js";
import { explicitPositions } from "../../src/scheme/follow-copies.js";
import { verify, verifyPart } from "../../src/scheme/validate.js";
import { buildIndex } from "../../src/suffix/build.js";
import { schemeFrom } from "../oracles.js";
import { babble, bytes, history } from "../texts.js";

/** Runs until `rounds` rounds are over, and validates the best scheme after each. */
async function searchFor(rounds, threads, text, settings, onRound = () => undefined) {
  const indexed = new IndexedText(text);
  const controller = new AbortController();
  const observer = {
    onRound(state) {
      indexed.certify(state.best, state.kernel);
      onRound(state);
      if (state.round >= rounds && state.races.conflicts > 0) controller.abort();
    },
    wantsCheckpoint: () => true,
    onCheckpoint({ state, chains }) {
      for (const { scheme } of chains) indexed.certify(scheme, state.kernel);
    },
  };
  // The rounds are a two-hundredth of the time, and the abort comes long before its end.
  const options = { text: indexed, threads, began: now(), memory: 2 ** 33, signal: controller.signal, observer };
  return runSearch({ ...options, settings: { time: 20, bound: false, hot: 0.3, cold: 0.3, ...settings } });
}

test("far more threads than cores on a tiny text never let a race reach a result or a checkpoint", () =>
  withPool(10, async (threads) => {
    const cases = [
      [babble(700), { chains: 1 }],
      [history(600, 12), { chains: 1, kernel: "on", model: "terminated" }],
      [babble(700), { chains: 3 }],
    ];
    for (const [text, settings] of cases) {
      const result = await searchFor(8, threads, text, settings);
      verify(result.scheme, text);
      expect([result.chains, result.threads]).toEqual([settings.chains, 10]);
      expect(result.races.conflicts).toBeGreaterThan(0);
    }
  }));

test("the death of one of a chain's threads ends the search with its best scheme", () =>
  withPool(3, async (threads) => {
    const text = babble(5000);
    const kill = ({ round }) => round === 2 && setTimeout(() => threads[2].port.close(), 20);
    const error = await searchFor(1000, threads, text, { chains: 1 }, kill).catch((caught) => caught);
    expect(error).toBeInstanceOf(SearchError);
    verify(error.result.scheme, text);
  }));

test("the number of chains follows the sweeps that the time allows, and never the machine under --steps", () => {
  const chains = (settings, threads, size) => wantedChains(settings, threads, 20 * size, size);
  expect([chains({ time: 30 }, 2, 380_000), chains({ time: 30 }, 16, 380_000)]).toEqual([1, 2]);
  expect([chains({ time: 5 }, 2, 48_000), chains({ time: 10 }, 16, 500)]).toEqual([2, 16]);
  expect([chains({ steps: 1000 }, 16, 380_000), chains({ time: 1, moves: "paper" }, 16, 380_000)]).toEqual([2, 16]);
});

test("chains that cross take turns at the parses from which they can catch up", () => {
  const parses = { start: { size: 1000, length: 9000 }, others: [{ size: 1100 }, { size: 5000 }] };
  const sizes = (settings, exchange = "both") =>
    startsOf(parses, { chains: 4, exchange }, settings, 4).map(({ size }) => size);
  expect(sizes({ time: 10 })).toEqual([1000, 1100, 5000, 1000]);
  expect(sizes({ steps: 10_000 })).toEqual([1000, 1100, 1000, 1100]);
  expect([sizes({ steps: 3000 }), sizes({ time: 10 }, "tempering")].flat()).toEqual(new Array(8).fill(1000));
});

test("validating in parts accepts a scheme though marks are lost, and finds a cycle in any part", () => {
  const text = history(2000, 8);
  const scheme = lz77(buildIndex(text), "classic");
  const lost = explicitPositions(scheme).fill(0);
  verifyPart(scheme, text, lost, 100, scheme.size);
  verifyPart(scheme, text, lost, 0, 100);
  const cyclic = schemeFrom("classic", [
    [-1, 97],
    [3, 2],
    [1, 2],
  ]);
  expect(() => verifyPart(cyclic, bytes("aaaaa"), explicitPositions(cyclic), 2, 3)).toThrow(/cycle/);
});
