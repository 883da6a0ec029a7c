import { expect, test } from "vitest";
import { temperatureAt } from "../../src/anneal/schedules.js";

test.each([
  ["geometric", [0.4, 0.2, 0.1]],
  ["linear", [0.4, 0.25, 0.1]],
  ["constant", [0.4, 0.4, 0.4]],
  ["logarithmic", [0.4, 1 / (2.5 + (7.5 * Math.log(50.5)) / Math.log(100)), 0.1]],
  ["reheating", [0.4, 0.4, 0.1]],
  [
    [
      [0.25, 1],
      [0.75, 0.5],
    ],
    [1, 0.75, 0.5],
  ],
  [(progress) => 2 - progress, [2, 1.5, 1]],
])("%s at the start, the middle and the end", (schedule, expected) => {
  for (const [at, progress] of [0, 0.5, 1].entries())
    expect(temperatureAt(schedule, 0.4, 0.1, progress)).toBeCloseTo(expected[at], 9);
});

test("reheating has cooled down just before it heats again", () => {
  expect(temperatureAt("reheating", 0.4, 0.1, 0.4999)).toBeCloseTo(0.1, 3);
});
