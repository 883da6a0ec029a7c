import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { lexParse } from "../../src/parse/lex.js";
import { literals } from "../../src/parse/literals.js";
import { verify } from "../../src/scheme/validate.js";
import { buildIndex } from "../../src/suffix/build.js";
import { generate } from "../../src/words/generate.js";
import { expectSchemeOf, schemeFrom } from "../oracles.js";
import { anyModel, anyText, babble, bytes, EDGE_TEXTS, MODELS } from "../texts.js";
import { chainOn, expectSound, tiersOf } from "./fixture.js";

test("the scheme and the tiers are sound after every step, and the best one is kept", () => {
  fc.assert(
    fc.property(
      anyText,
      anyModel,
      fc.constantFrom("tuned", "paper"),
      fc.constantFrom(0.1, 0.5, 3),
      (text, model, moves, temperature) => {
        const chain = chainOn(text, { model, moves });
        let least = chain.size;
        for (let step = 0; step < 150; step++) {
          chain.run(1, temperature);
          expectSound(chain, text);
          least = Math.min(least, chain.size);
        }
        expect([chain.bestCost, chain.best().size]).toEqual([least, least]);
        expectSchemeOf(chain.best(), text);
      },
    ),
  );
});

describe.each(MODELS)("%s", (model) => {
  test.each(EDGE_TEXTS)("all forests take the same steps on %s", (_, text) => {
    const chains = ["table", "array", "link-cut"].map((forest) => chainOn(text, { model, forest }));
    for (const chain of chains) chain.run(1500, 0.3);
    for (const other of chains.slice(1)) expect(other.state()).toEqual(chains[0].state());
    expectSound(chains[0], text);
  });

  test("grafts do not depend on the forest, or on what a chain did before its state", () => {
    const text = babble(5000);
    const [first, partner] = [1, 2].map((seed) => chainOn(text, { model, seed }));
    for (const chain of [first, partner]) chain.run(5000, 0.2);
    const before = first.state();
    const second = chainOn(text, { state: before, forest: "link-cut" });
    for (const chain of [first, second]) chain.graft(partner.best());
    expect(second.state()).toEqual(first.state());
    expect(first.state().scheme).not.toEqual(before.scheme);
    expect(first.state().cursors).toEqual(before.cursors);
  });

  test("a chain made from another's state goes the same way", () => {
    const text = babble(600);
    const first = chainOn(text, { model });
    for (let stretch = 0; stretch < 6; stretch++) {
      const second = chainOn(text, { state: first.state() });
      first.run(3000, 0.2);
      for (let batch = 0; batch < 3; batch++) second.run(1000, 0.2);
      expect(second.state()).toEqual(first.state());
    }
  });

  test.each(["absorb", "graft"])("%s takes the better parts of both", (cross) => {
    const text = babble(8000);
    const [first, second] = [1, 2].map((seed) => chainOn(text, { model, seed }));
    for (const chain of [first, second]) chain.run(4000, 0.1);
    const [better, worse] = first.size < second.size ? [first, second] : [second, first];
    const before = better.size;
    better[cross](worse.best());
    expectSound(better, text);
    expect(better.size).toBeLessThan(before);
  });
});

test.each(["absorb", "graft"])("%s never gives a larger or an invalid scheme", (cross) => {
  fc.assert(
    fc.property(anyText, anyModel, fc.nat(), (text, model, seed) => {
      const [first, second] = [seed, seed + 1].map((each) =>
        chainOn(text, { model, seed: each, start: literals(text, model) }),
      );
      for (const chain of [first, second]) chain.run(400, 0.6);
      const before = first.size;
      first[cross](second.state().scheme);
      expectSound(first, text);
      expect(first.size).toBeLessThanOrEqual(before);
    }),
    { numRuns: 300 },
  );
});

test("a step that is stopped halfway leaves no trace", () => {
  const text = generate("thue-morse", { order: 14 });
  let polls = 0;
  const stopping = chainOn(text, { shouldStop: () => ++polls % 5 === 0 && polls < 100 });
  let stops = 0;
  while (!stopping.run(1500 - stopping.steps, 0.3)) stops++;
  const steady = chainOn(text);
  steady.run(1500, 0.3);
  expect(stops).toBeGreaterThan(0);
  expect(stopping.state()).toEqual(steady.state());
});

test("tiers that stop paying give way to link-cut trees, with the same steps", () => {
  const text = generate("thue-morse", { order: 11 });
  const [switching, steady] = [chainOn(text), chainOn(text)];
  switching.editor.forest.credit = -1e12;
  for (const chain of [switching, steady]) chain.run(3000, 0.3);
  expect([switching.forest, steady.forest]).toEqual(["link-cut", "array"]);
  expect(switching.state()).toEqual(steady.state());
});

test("tiers that have sunk too far are dealt out again", () => {
  const text = babble(2000);
  const [sunk, steady] = [chainOn(text), chainOn(text)];
  // A parent stands beside each tier.
  for (let at = 0; at < sunk.tiers.length; at += 2) sunk.tiers[at] -= 2 ** 30 - 2;
  for (const chain of [sunk, steady]) chain.run(3000, 0.2);
  expect(Math.max(...tiersOf(sunk))).toBeGreaterThan(0);
  expect(sunk.state()).toEqual(steady.state());
});

test("ejection turns a copy around where nothing else helps", () => {
  const text = bytes("abcdefghabcdefgh");
  const start = schemeFrom("classic", [...[...bytes("abcdefgh")].map((byte) => [-1, byte]), [0, 8]]);
  const turns = (without) => {
    const chain = chainOn(text, { start, without });
    return Array.from({ length: 500 }, () => chain.run(1, 0.01) && chain.state().scheme.sources[0]).includes(8);
  };
  expect(turns(undefined)).toBe(true);
  expect(turns("ejection")).toBe(false);
});

test.each([6, 8, 10])("a Thue-Morse word of 2^%i letters reaches its proven optimum", (order) => {
  const chain = chainOn(generate("thue-morse", { order }));
  chain.run(300_000, 0.3, order + 2);
  expect(chain.bestCost).toBe(order + 2);
});

test("a long Fibonacci word reaches its optimum on ranges", () => {
  const text = generate("fibonacci", { length: 1_000_000 });
  const chain = chainOn(text, { start: lexParse(buildIndex(text), "classic"), forest: "ranges" });
  chain.run(5000, 0.3, 4);
  expect(chain.size).toBe(4);
  verify(chain.best(), text);
});
