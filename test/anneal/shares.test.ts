import { expect, test } from "vitest";
import { GROW, REVERSE, SQUEEZE } from "../../src/anneal/moves/moves.js";
import { Shares } from "../../src/anneal/moves/shares.js";

/** After steps of which one in so many has saved a phrase. */
function sharesAfter(haste, squeezes, reversals, shares = new Shares(haste)) {
  for (let step = 1; step <= 20_000; step++) {
    shares.learn(SQUEEZE, step % squeezes === 0);
    shares.learn(REVERSE, step % reversals === 0);
    shares.learn(GROW, true);
  }
  return shares;
}

test("squeezes earn their share by their yield, if the chain is in haste, and lose it again", () => {
  const shares = sharesAfter(1, 50, 1e9);
  expect(shares.squeeze).toBeCloseTo(0.24, 1);
  expect([sharesAfter(1, 2, 1e9).squeeze, sharesAfter(0, 2, 1e9).squeeze]).toEqual([0.6, 0.08]);
  expect(sharesAfter(1, 1e9, 1e9, shares).squeeze).toBe(0.08);
});

test("reversals earn theirs against squeezes", () => {
  expect([sharesAfter(1, 100, 100).reverse, sharesAfter(1, 100, 500).reverse, new Shares(1).reverse]).toEqual([
    0.35, 0.14, 0.14,
  ]);
});
