import { createHash } from "node:crypto";
import { expect, onTestFinished, test } from "vitest";
import { certificateFromJson, certificateToJson } from "../../../src/bound/certificate-json.js";
import { PHRASE_COST } from "../../../src/bound/exact/cheapest-parse.js";
import { provenByTree } from "../../../src/bound/exact/check-tree.js";
import { matchBefore } from "../../../src/bound/exact/left-matches.js";
import { TREE_LIMITS } from "../../../src/bound/exact/tree-limits.js";
import { cancellationAt } from "../../../src/engine/threads/cancellation.js";
import { solveAlone } from "../../../src/engine/worker/exact-host.js";
import { generate, verifyCertificate } from "../../../src/index.js";
import { buildIndex } from "../../../src/suffix/build.js";
import { bytes } from "../../texts.js";

const EMPTY = { weights: [] };
const times = (count, item) => new Array(count).fill(item);
const upTo = (count) => [...new Array(count).keys()];

const certificateOf = (text, tree, lowerBound = 1) => ({
  model: "classic",
  length: text.length,
  sha256: createHash("sha256").update(text).digest("hex"),
  lowerBound,
  method: "branch-and-cut",
  scale: PHRASE_COST,
  substrings: new Int32Array(),
  tree: { sets: [], pinned: [], nodes: [EMPTY], ...tree },
});
const checking = (text, tree, lowerBound, options) => () =>
  verifyCertificate(certificateOf(text, tree, lowerBound), text, options);
const inARow = (count) => [...times(count, { stretch: [0, 2] }), ...times(count + 1, EMPTY)];
const balanced = (depth) => (depth === 0 ? [EMPTY] : [{ stretch: [0, 2] }, ...times(2, balanced(depth - 1)).flat()]);

function lower(limit, value) {
  const before = TREE_LIMITS[limit];
  TREE_LIMITS[limit] = value;
  onTestFinished(() => {
    TREE_LIMITS[limit] = before;
  });
}

test.each([
  ["questions in a row", 4, { nodes: inARow(40_000) }],
  ["steps in its check", 20_000, { nodes: balanced(11) }],
  ["steps in the check of one leaf", 100_000, { pinned: [50_000] }],
  ["steps in the check of one leaf", 4000, { sets: [upTo(4000)], pinned: [2000], nodes: [{ weights: [0, 1] }] }],
  ["bytes of text", 200_001, {}],
])("a tree is refused for too many %s", (what, length, tree) => {
  const refusal = { code: "TOO_LARGE", message: expect.stringContaining(what) };
  expect(checking("a".repeat(length), tree)).toThrow(expect.objectContaining(refusal));
});

test("a set that is named 30,000 times weighs the sum, and one that is never named costs nothing", () => {
  const index = buildIndex(bytes("ab".repeat(100)));
  const sets = times(
    1000,
    upTo(100).map((at) => 2 * at),
  );
  const proven = (weights) => provenByTree(index, "classic", { sets, pinned: [], nodes: [{ weights }] });
  lower("corners", 100);
  expect(proven([0, 100])).toBe(3);
  expect(proven([0, 3_000_000])).toBeLessThan(3);
  expect(proven(times(30_000, [0, 100]).flat())).toBe(proven([0, 3_000_000]));
});

test("one pinned position in 2,000 equal letters is within the limits", () => {
  lower("leafSteps", 2 ** 26);
  checking("a".repeat(2000), { sets: [[1000]], pinned: [1000], nodes: [{ weights: [0, 1] }] })();
});

test("the corners of the sets count against their limit, and against the memory", () => {
  const tree = { sets: times(700, upTo(50)), nodes: [{ weights: upTo(700).flatMap((set) => [set, 1]) }] };
  const text = "a".repeat(50);
  expect(checking(text, tree, 1, { memory: 2 ** 20 })).toThrow(/checking this proof needs about/);
  lower("corners", 1000);
  expect(checking(text, tree)).toThrow(/1,000 ways out of its sets/);
  lower("numbers", 300);
  expect(checking(text, tree)).toThrow(/300 numbers/);
});

test("a file can hold more than 16 MiB of tree", () => {
  const [head, ...rest] = certificateToJson(certificateOf("abab", {}));
  const file = Buffer.from(head.replace('"nodes"', `${" ".repeat(2 ** 24)}"nodes"`) + rest.join(""));
  expect(certificateFromJson(file).tree.nodes).toEqual([EMPTY]);
});

test("the solver keeps the last proof that is within the limits", async () => {
  const text = generate("thue-morse", { order: 5 });
  const solve = () => solveAlone(text, { model: "classic" }, cancellationAt(Number.POSITIVE_INFINITY));
  const { proof } = await solve();
  expect(proof.tree).toBeDefined();
  lower("corners", 1);
  expect((await solve()).proof.size).toBeLessThan(proof.size);
});

test("long matches to the left are those of a naive comparison", () => {
  const text = bytes(`${"a".repeat(50)}b${"a".repeat(70)}b${"a".repeat(33)}`);
  const index = buildIndex(text);
  const naive = (a, b) => (b > 0 && text[a - 1] === text[b - 1] ? 1 + naive(a - 1, b - 1) : 0);
  const wrong = upTo(text.length).flatMap((a) => upTo(a).filter((b) => matchBefore(index, a, b) !== naive(a, b)));
  expect(wrong).toEqual([]);
});
