import { expect, test } from "vitest";
import { wantsMirroredStart } from "../../src/engine/plan.js";
import { search } from "../../src/index.js";
import { babble } from "../texts.js";

test.each([
  [{ time: 5 }, 2, 400_000, true],
  [{ steps: 1e6 }, 1, 400_000, true],
  [{ time: 5 }, 1, 400_000, false],
  [{ time: 1 }, 2, 400_000, false],
  [{ steps: 100 }, 2, 400_000, false],
  [{ time: 5, start: "lzrr" }, 2, 400_000, false],
  [{ time: 5, exchange: "none" }, 2, 400_000, false],
  [{ time: 5 }, 2, 4000, false],
  [{ time: 5000 }, 2, 4e6, false],
])("%o on %d threads and %d bytes has a mirrored start: %s", (settings, threads, length, wanted) =>
  expect(wantsMirroredStart(settings, threads, length)).toBe(wanted),
);

test("counted steps with a mirrored start end alike on any threads", async () => {
  const text = babble(2 ** 16);
  const settings = { steps: 30_000, bound: false };
  expect(wantsMirroredStart(settings, 1, text.length)).toBe(true);
  const [one, two] = await Promise.all([1, 2].map((threads) => search(text, { ...settings, threads })));
  expect(one.scheme).toEqual(two.scheme);
});
