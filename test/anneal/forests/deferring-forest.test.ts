import { expect, test, vi } from "vitest";
import { babble, MODELS } from "../../texts.js";
import { chainOn, expectSound } from "../fixture.js";

test.each(MODELS)("no link made on trust outlasts its step with a cycle or out of order: %s", (model) => {
  const text = babble(1500);
  const chain = chainOn(text, { model, forest: "deferring" });
  const confirm = vi.spyOn(chain.editor.forest, "confirm");
  for (let batch = 0; batch < 200; batch++) {
    chain.run(50, 0.3);
    expectSound(chain, text);
  }
  expect(chain.forest).toBe("deferring");
  expect(confirm.mock.results.filter(({ value }) => !value).length).toBeGreaterThan(10);
});
