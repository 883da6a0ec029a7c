import { expect, test, vi } from "vitest";
import { branch } from "../../src/bound/attractor/branching.js";
import { SimplexLp } from "../../src/bound/exact/simplex-lp.js";
import { isOutOfMemory, loadHighs } from "../../src/bound/highs.js";
import { cancellationAt } from "../../src/engine/threads/cancellation.js";
import { solveAlone } from "../../src/engine/worker/exact-host.js";
import { literals } from "../../src/parse/literals.js";
import { buildIndex } from "../../src/suffix/build.js";
import { bytes } from "../texts.js";

const TEXT = bytes("bbababaaabaaabaaabbbaab");
const ABORT = new WebAssembly.RuntimeError("Aborted(). Build with -sASSERTIONS for more info.");
const NO_ROOM = new RangeError("Unable to allocate WebAssembly memory");

/** The solver in use, and the methods that all its models share. */
async function solver() {
  const highs = await loadHighs();
  return { highs, methods: highs.withModel((model) => Object.getPrototypeOf(model)), ...highs.constants.modelStatus };
}

const solve = () => solveAlone(TEXT, { model: "classic" }, cancellationAt(Number.POSITIVE_INFINITY));

test("only a failed allocation, or an abort with a large heap, counts as exhausted memory", async () => {
  const { errors } = await loadHighs();
  expect(isOutOfMemory(ABORT, 2 ** 31)).toBe(true);
  expect(isOutOfMemory(NO_ROOM, 0)).toBe(true);
  expect(isOutOfMemory(ABORT)).toBe(false);
  const bugs = [
    new errors.HighsError("addRows failed", "addRows"),
    new errors.HighsValidationError("allocation size must be a 32-bit non-negative integer"),
    new WebAssembly.RuntimeError("memory access out of bounds"),
    new WebAssembly.RuntimeError("unreachable"),
    new TypeError("highs.createModel is not a function"),
    "a string",
    undefined,
  ];
  expect(bugs.filter((error) => isOutOfMemory(error, 2 ** 31))).toEqual([]);
});

test("an error of HiGHS ends the solver, and exhausted memory leaves the bound so far", async () => {
  const { highs, methods } = await solver();
  const run = vi.spyOn(methods, "run").mockImplementation(() => {
    throw new highs.errors.HighsError("run failed", "run");
  });
  await expect(solve()).rejects.toThrow("run failed");
  run.mockImplementation(() => {
    throw NO_ROOM;
  });
  const { proof, scheme } = await solve();
  expect(proof.size).toBeLessThan(scheme.size);
});

test("only a time-out passes for one, and an unsure run is tried once more", async () => {
  const { highs, methods, timeLimit, iterationLimit, infeasible, unknown } = await solver();
  const lp = new SimplexLp(highs, literals(TEXT, "classic"));
  const status = vi.spyOn(methods, "getModelStatus").mockReturnValueOnce(unknown);
  expect(lp.solve(60)?.value).toBe(TEXT.length + 1);
  status.mockReturnValue(timeLimit);
  expect(lp.solve(60)).toBeUndefined();
  status.mockReturnValue(iterationLimit);
  expect(lp.estimate(60, 5)).toBe(TEXT.length + 1);
  expect(() => lp.solve(60)).toThrow('status "iterationLimit"');
  status.mockReturnValue(unknown);
  expect(() => lp.solve(60)).toThrow('status "unknown"');
  status.mockReturnValue(infeasible);
  expect(() => lp.estimate(60, 5)).toThrow('status "infeasible"');
  await expect(branch(buildIndex(TEXT), () => 60)).rejects.toThrow('status "infeasible"');
  lp.dispose();
});
