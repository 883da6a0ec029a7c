import { expect, test } from "vitest";
import { temperaturesFor } from "../../src/engine/plan/temperatures.js";

test.each([
  [{ maxHeight: 4 }, 1000, 0.35],
  [{ maxHeight: 4 }, 40, 0.13],
  [{ maxHeight: 8 }, 1000, 0.13],
  [{}, 1000, 0.13],
  [{ maxHeight: 4, hot: 0.1 }, 1000, 0.1],
])("with %j and %i steps a phrase, a search begins at %f", (settings, steps, hot) => {
  expect(temperaturesFor(5000, settings, steps)).toEqual({ hot, cold: 0.09 });
});
