import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { certificateFromJson } from "../../src/bound/certificate-json.js";
import { ExactSolver } from "../../src/bound/exact/solver.js";
import { cancellationAt } from "../../src/engine/threads/cancellation.js";
import { solveAlone } from "../../src/engine/worker/exact-host.js";
import { generate, search, solve, verifyCertificate } from "../../src/index.js";
import { bruteForceSize, expectSchemeOf, failure } from "../oracles.js";
import { sample, workspace } from "../shell.js";
import { babble, bytes, MODELS } from "../texts.js";

test.each(MODELS)("solve gives b with a scheme and a certificate, also of the shortest texts: %s", async (model) => {
  for (const word of ["", "a", "aa", "ab", "bbbababb", "abaababaab"]) {
    const result = await solve(word, { model, time: 100 });
    const size = bruteForceSize(bytes(word), model);
    expect(result, word).toMatchObject({ size, lowerBound: size, certified: size, optimal: true });
    expectSchemeOf(result.scheme, bytes(word));
    verifyCertificate(result.certificate, word);
  }
});

test("a search of a short text ends by itself, on one thread too", async () => {
  const word = generate("thue-morse", { order: 6 });
  expect(await search(word, { threads: 1, time: 100 })).toMatchObject({ size: 8, lowerBound: 8, stop: "optimal" });
});

test("an aborted solve returns an interval that is proven, and the best scheme", async () => {
  const text = babble(20_000);
  const controller = new AbortController();
  const result = await solve(text, { time: 1000, signal: controller.signal, onProgress: () => controller.abort() });
  expect(result.optimal).toBe(false);
  expectSchemeOf(result.scheme, text);
  expect(result.certificate.lowerBound).toBe(result.lowerBound);
  verifyCertificate(result.certificate, text);
});

test("a solver that runs out of memory leaves the bound that it had", async () => {
  const word = generate("thue-morse", { order: 7 });
  const { step } = ExactSolver.prototype;
  const spy = vi.spyOn(ExactSolver.prototype, "step").mockImplementation(function (...args) {
    if (this.lowerBound >= 7) throw new WebAssembly.RuntimeError("Aborted(OOM)");
    step.apply(this, args);
  });
  const { proof, scheme } = await solveAlone(word, { model: "classic" }, cancellationAt(Number.POSITIVE_INFINITY));
  spy.mockRestore();
  expect([proof.size, proof.method]).toEqual([7, "escape-cuts"]);
  expectSchemeOf(scheme, word);
  expect((await solve("bbbababb")).optimal).toBe(true);
});

test("the command prints b, its proof and the phrases, and verify accepts what it writes", () => {
  const { json, ok } = workspace({ word: generate("thue-morse", { order: 7 }) });
  expect(json("solve word --time 100 -o scheme --certificate proof")).toMatchObject({
    size: 9,
    certified: 9,
    optimal: true,
  });
  expect([json("verify scheme word").size, json("verify proof word").lowerBound]).toEqual([9, 9]);
  expect(ok("solve word --time 100").stdout).toMatch(/b = 9 .*\n {2}proof .*weighted sets of positions/);
  // Hitting sets prove this one too, and which proof comes first depends on the clock.
  expect(ok("solve --text abaababaabaab").stdout).toMatch(/b = 4 .*\n {2}proof +weighted[\s\S]*explicit/);
});

describe("a certificate of version 2", () => {
  const TEXT = readFileSync(sample("certificate-v2.txt"));
  const frozen = () => certificateFromJson(readFileSync(sample("certificate-v2.json")));
  const withTree = (change) => (certificate) => ({
    ...certificate,
    tree: { ...certificate.tree, ...change(certificate.tree) },
  });
  const withLeaves = (change) =>
    withTree(({ nodes }) => ({
      nodes: nodes.map((node) => (node.weights ? { weights: node.weights.map(change) } : node)),
    }));

  test("opens and holds", () => {
    expect(frozen()).toMatchObject({ method: "branch-and-cut" });
    expect(frozen().tree.pinned.length).toBeGreaterThan(0);
    expect(failure(() => verifyCertificate(frozen(), TEXT))).toBeUndefined();
  });

  test.each([
    ["a higher claim", (certificate) => ({ ...certificate, lowerBound: certificate.lowerBound + 1 })],
    ["another scale", (certificate) => ({ ...certificate, scale: certificate.scale / 2 })],
    ["heavier weights", withLeaves((value, at) => (at % 2 === 1 ? 3 * value : value))],
    ["lighter weights", withLeaves((value, at) => (at % 2 === 1 ? value >> 1 : value))],
    ["smaller sets", withTree(({ sets }) => ({ sets: sets.map((set) => set.slice(0, 1)) }))],
    ["a case left out", withTree(({ nodes }) => ({ nodes: nodes.slice(0, -1) }))],
    ["one case for all", withTree(({ nodes }) => ({ nodes: nodes.slice(-1) }))],
  ])("with %s is refused", (_, tamper) => {
    expect(failure(() => verifyCertificate(tamper(frozen()), TEXT))?.code).toBe("INVALID_CERTIFICATE");
  });
});
