import { expect, test } from "vitest";
import { LOWEST_TIER } from "../../src/anneal/forests/tiers.js";
import { SearchError } from "../../src/engine/result.js";
import { IndexedText } from "../../src/engine/text/indexed-text.js";
import { validate } from "../../src/engine/text/validation.js";
import { withPool } from "../../src/engine/threads/pool.js";
import { verify, verifyOn } from "../../src/scheme/validate.js";
import { babble, history } from "../texts.js";
import { localThread, searchOn, withThresholds } from "./fixture.js";

/** Runs until `rounds` rounds are over, and validates the best scheme after each. */
async function searchFor(rounds, threads, text, settings, onRound = () => undefined) {
  const indexed = new IndexedText(text);
  const controller = new AbortController();
  const observer = {
    onRound(state) {
      validate(indexed, state);
      onRound(state);
      if (state.round >= rounds) controller.abort();
    },
    wantsCheckpoint: () => true,
    onCheckpoint({ state, chains }) {
      for (const { scheme } of chains) {
        if (state.trial) verifyOn(scheme, state.trial.level.coarse.symbols);
        else validate(indexed, { best: scheme, level: state.level });
      }
    },
  };
  // The rounds are as short as they can be, and the abort comes long before the end of the time.
  withThresholds({ rounds: { count: 1e6 } });
  const options = { threads, signal: controller.signal, observer };
  return searchOn(indexed, { time: 1000, bound: false, hot: 0.3, cold: 0.3, ...settings }, options);
}

test("far more threads than cores on a tiny text never let a data race reach a result or a checkpoint", () =>
  withPool(6, async (threads) => {
    const cases = [
      [babble(700), { chains: 1 }],
      [history(600, 12), { chains: 1, kernel: "on", model: "terminated" }],
      [babble(700), { chains: 3 }],
    ];
    for (const [text, settings] of cases) {
      const result = await searchFor(8, threads, text, settings);
      verify(result.scheme, text);
      expect([result.chains, result.threads]).toEqual([settings.chains, 6]);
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

test("tiers that have sunk too far are dealt out again, and steps that meet a claim are counted", async () => {
  const text = babble(3000);
  const threads = [localThread(), localThread()];
  let nodes = new Int32Array();
  const onRound = ({ round }) => {
    if (round !== 1) return;
    const { memory } = threads[0].own.sharedChain.chain;
    ({ nodes } = memory);
    for (let at = 0; at < nodes.length; at += 2) nodes[at] += 0.75 * LOWEST_TIER;
    // A lease that no thread is going to reach, and so one that has not lapsed.
    memory.claims.leases.fill(2 ** 30, 5, 15);
  };
  const { races, scheme } = await searchFor(2, threads, text, { chains: 1 }, onRound);
  expect(Math.min(...nodes.filter((_, at) => at % 2 === 0).subarray(0, text.length))).toBe(0);
  expect(races.conflicts).toBeGreaterThan(0);
  verify(scheme, text);
});
