import { expect, test, vi } from "vitest";
import { DeferringForest } from "../../../src/anneal/forests/deferring-forest.js";
import { babble, MODELS } from "../../texts.js";
import { chainOn, expectSound } from "../fixture.js";

function deferringChain(text, model) {
  const chain = chainOn(text, { model });
  const { table, levels } = chain;
  chain.editor.forest = new DeferringForest({ table, levels, shouldStop: () => false, replaceable: false });
  return chain;
}

test.each(MODELS)("no link made on trust outlasts its step with a cycle or out of order: %s", (model) => {
  const text = babble(1500);
  const chain = deferringChain(text, model);
  chain.isReproducible = false;
  const confirm = vi.spyOn(chain.editor.forest, "confirm");
  for (let batch = 0; batch < 200; batch++) {
    chain.run(50, 0.3);
    expectSound(chain, text);
  }
  expect(chain.forest).toBe("levels");
  expect(confirm.mock.results.filter(({ value }) => !value).length).toBeGreaterThan(10);
});

test("a chain that must be reproducible takes nothing on trust", () => {
  const text = babble(1500);
  const chains = [deferringChain(text, "classic"), chainOn(text, { forest: "link-cut" })];
  for (const chain of chains) chain.run(5000, 0.3);
  expect(chains[0].state()).toEqual(chains[1].state());
});
