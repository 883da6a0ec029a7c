import { expect, test } from "vitest";
import { GROW, REVERSE, SQUEEZE } from "../../src/anneal/moves/moves.js";
import { Shares } from "../../src/anneal/moves/shares.js";

/** After steps of which one in so many has saved a phrase. */
function sharesAfter(squeezes, reversals, shares = new Shares()) {
  for (let step = 1; step <= 20_000; step++) {
    shares.learn(SQUEEZE, step % squeezes === 0);
    shares.learn(REVERSE, step % reversals === 0);
    shares.learn(GROW, true);
  }
  return shares;
}

test("squeezes earn their share by their yield, and lose it again", () => {
  const shares = sharesAfter(50, 1e9);
  expect(shares.squeeze).toBeCloseTo(0.24, 1);
  expect(sharesAfter(2, 1e9).squeeze).toBe(0.6);
  expect(sharesAfter(1e9, 1e9, shares).squeeze).toBe(0.08);
});

test("reversals earn theirs against squeezes", () => {
  expect([sharesAfter(100, 100).reverse, sharesAfter(100, 500).reverse, new Shares().reverse]).toEqual([
    0.35, 0.14, 0.14,
  ]);
});
