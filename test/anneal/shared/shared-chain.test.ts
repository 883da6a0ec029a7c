import fc from "fast-check";
import { expect, test } from "vitest";
import { freshState } from "../../../src/anneal/chain-state.js";
import { Claims } from "../../../src/anneal/shared/claims.js";
import { allocateSharedChain, SharedChain } from "../../../src/anneal/shared/shared-chain.js";
import { lz77 } from "../../../src/parse/lz77.js";
import { buildIndex } from "../../../src/suffix/build.js";
import { Random } from "../../../src/support/random.js";
import { expectSchemeOf } from "../../oracles.js";
import { anyModel, anyText, babble, history, MODELS, randomBytes } from "../../texts.js";

function teamOn(text, model, members, seed = 1) {
  const index = buildIndex(text);
  const state = freshState(lz77(index, model), seed, 0);
  const memory = allocateSharedChain(state.scheme, members);
  const options = { index, settings: { moves: "tuned", fewPhrases: true }, state, memory, shouldStop: () => false };
  const team = Array.from({ length: members }, (_, member) => new SharedChain({ ...options, member, members }));
  for (const chain of team) chain.settleTiers();
  return { team, memory, start: state.scheme, broken: () => team.flatMap((chain) => [...chain.audit().broken]) };
}

test("members that take turns break nothing, and count the size together", () => {
  fc.assert(
    fc.property(anyText, anyModel, fc.nat(), (text, model, seed) => {
      fc.pre(text.length > 1);
      const { team, broken } = teamOn(text, model, 3, seed);
      for (const temperature of [2, 0.3, 0.1]) for (const chain of team) chain.run(30, temperature);
      expect(broken()).toEqual([]);
      const { scheme } = team[0].state();
      expectSchemeOf(scheme, text);
      expect(team[2].cost).toBe(scheme.size);
    }),
  );
});

test.each(MODELS)("the claims of a thread that never comes back only keep its phrases as they are: %s", (model) => {
  const text = babble(6000);
  const { team, memory, start, broken } = teamOn(text, model, 2);
  const gone = new Claims(memory.claims, 1);
  for (let at = 1024; at < 2048; at++) gone.take(at);
  team[0].run(20_000, 0.1);
  const { scheme } = team[0].state();
  const claimed = ({ starts }) => starts.filter((at) => at >= 1024 && at < 2048);
  expect(claimed(scheme)).toEqual(claimed(start));
  expect(scheme.size).toBeLessThan(0.97 * start.size);
  expect(team[0].conflicts).toBeGreaterThan(100);
  expect(broken()).toEqual([]);
});

test("whatever races have done to tiers, the audit finds every cycle that comes of it, and mending opens them", () => {
  let cycles = 0;
  fc.assert(
    fc.property(anyModel, fc.nat(), (model, seed) => {
      const text = babble(400, seed);
      const { team, memory, broken } = teamOn(text, model, 2, seed);
      const random = new Random(seed);
      for (let at = 0; at < text.length; at++) memory.nodes[2 * at] = random.below(1000);
      team[1].run(300, 0.3);
      try {
        expectSchemeOf(team[0].state().scheme, text);
      } catch {
        cycles++;
      }
      team[0].mend(Int32Array.from(broken()));
      expect(broken()).toEqual([]);
      expectSchemeOf(team[0].state().scheme, text);
    }),
    { numRuns: 20 },
  );
  expect(cycles).toBeGreaterThan(5);
});

test("marks that boundaries leave behind mislead no search, and the audit drops them", () => {
  const { team, memory, start, broken } = teamOn(history(3000, 30), "classic", 2);
  const { boundaries } = team[0];
  const marks = memory.rows[1].slice();
  const added = Array.from({ length: 2000 }, (_, at) => 43 * at).filter((at) => !start.starts.includes(at));
  for (const position of [...added, ...added]) boundaries.toggle(position);
  expect(memory.rows[1]).not.toEqual(marks);
  expect(team[1].state().scheme).toEqual(start);
  expect(broken()).toEqual([]);
  expect(memory.rows[1]).toEqual(marks);
});

test("a cycle through the only spelling of a stretch is mended with copies, however many near relatives it has", () => {
  // The relatives end one after another, so that every length of the stretch has further occurrences, all cyclic.
  const stretch = randomBytes(600, 4);
  const relatives = Array.from({ length: 500 }, (_, at) => [...stretch.subarray(0, 599 - at), 9]);
  const text = Uint8Array.from([...randomBytes(3000, 4, 2), ...stretch, 8, ...stretch, 9, ...relatives.flat()]);
  const { team, start, broken } = teamOn(text, "classic", 2);
  const { editor } = team[0];
  editor.clear(3000, 3600);
  editor.table.setOffset(3000, 601);
  team[0].mend(Int32Array.from(broken()));
  const { scheme } = team[0].state();
  expectSchemeOf(scheme, text);
  expect(scheme.size).toBeLessThan(start.size + 30);
});
