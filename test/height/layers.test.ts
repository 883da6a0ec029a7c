import fc from "fast-check";
import { expect, test } from "vitest";
import { groupChunks } from "../../src/height/chunk-groups.js";
import { findEditions } from "../../src/height/editions.js";
import { layeredCopies } from "../../src/height/layered-copies.js";
import { rampOf, treeDepths, treeOf } from "../../src/height/layers.js";
import { quickParse } from "../../src/height/quick-parse.js";
import { chunksOf } from "../../src/kernel/chunks.js";
import { CopyList } from "../../src/scheme/copies.js";
import { heightOf } from "../../src/scheme/heights.js";
import { NO_SOURCE, SchemeBuilder } from "../../src/scheme/scheme.js";
import { verify } from "../../src/scheme/validate.js";
import { generate } from "../../src/words/generate.js";
import { expectSchemeOf } from "../oracles.js";
import { anyModel, anyText, babble, bytes, history, latin, pangenome, randomBytes } from "../texts.js";

const groupsOf = (text) => groupChunks(chunksOf(text));

function schemeWith({ starts, ends, offsets }, text) {
  const builder = new SchemeBuilder(text, "classic");
  for (const [copy, start] of [...starts, text.length].entries()) {
    while (builder.position < start) builder.add(NO_SOURCE, 0);
    if (start < text.length) builder.add(start + offsets[copy], ends[copy] - start);
  }
  return builder.finish();
}

test("editions are found in a history and in a collection, and none in a text without repeats", () => {
  const countIn = (text) => findEditions(text, groupsOf(text)).length;
  expect([history(3000, 40), pangenome(2000, 30), randomBytes(50_000), bytes("")].map(countIn)).toEqual([40, 30, 1, 1]);
});

test("the tree of editions has the shortest edges that its height allows", () => {
  /** Each node hangs under the nearest one of a lower depth. */
  const cost = (depths) =>
    depths.reduce((sum, depth, at) => {
      const distances = depths.flatMap((other, to) => (other < depth ? Math.abs(to - at) : []));
      return sum + (depth === 0 ? 0 : Math.min(...distances));
    }, 0);
  for (const [count, height] of [
    [1, 1],
    [2, 1],
    [7, 1],
    [11, 2],
    [9, 3],
  ]) {
    let least = Number.POSITIVE_INFINITY;
    for (let code = 0; code < height ** (count - 1); code++) {
      const others = Array.from({ length: count - 1 }, (_, at) => 1 + (Math.floor(code / height ** at) % height));
      least = Math.min(least, cost(others.toSpliced(count >> 1, 0, 0)));
    }
    const depths = [...treeDepths(count, height)];
    expect(cost(depths)).toBe(least);
    expect(Math.max(...depths)).toBeLessThanOrEqual(height);
  }
});

test("layered copies match, close no cycle and keep to their layers", () => {
  const anyLongText = fc.oneof(
    fc.nat(99).map((seed) => history(700, 25, seed)),
    fc.nat(99).map((seed) => pangenome(600, 30, seed)),
    fc.nat(99).map((seed) => bytes(latin(history(500, 9, seed)).replaceAll("\n", "N".repeat(10 * seed)))),
    fc.constantFrom(generate("fibonacci", { order: 22 }), bytes(latin(babble(700)).repeat(20))),
  );
  fc.assert(
    fc.property(anyLongText, fc.integer({ min: 1, max: 6 }), fc.boolean(), (text, layers, isTree) => {
      const groups = groupsOf(text);
      const blocks = isTree ? treeOf(findEditions(text, groups), text.length, layers) : rampOf(text.length, layers);
      const scheme = schemeWith(layeredCopies(text, groups, blocks), text);
      verify(scheme, text);
      expect(heightOf(scheme)).toBeLessThanOrEqual(layers);
    }),
    { numRuns: 40 },
  );
});

test("on a history a tree leaves far less uncovered than a ramp of as many layers", () => {
  const text = history(3000, 80);
  const groups = groupsOf(text);
  const [tree, ramp] = [treeOf(findEditions(text, groups), text.length, 3), rampOf(text.length, 3)].map(
    (blocks) => schemeWith(layeredCopies(text, groups, blocks), text).size,
  );
  expect(tree).toBeLessThan(ramp / 1.5);
});

test("the quick parse keeps its hops, alone and around layered copies", () => {
  fc.assert(
    fc.property(anyText, anyModel, fc.nat(4), (text, model, hops) => {
      const scheme = quickParse(text, new CopyList().finish(), model, hops);
      expectSchemeOf(scheme, text);
      expect(heightOf(scheme)).toBeLessThanOrEqual(hops);
    }),
  );
  const text = history(3000, 20);
  const copies = layeredCopies(text, groupsOf(text), rampOf(text.length, 3));
  const scheme = quickParse(text, copies, "classic", 2);
  verify(scheme, text);
  expect(heightOf(scheme)).toBeLessThanOrEqual(5);
  expect(scheme.size).toBeLessThan(0.7 * schemeWith(copies, text).size);
  expect(quickParse(new Uint8Array(10_000), new CopyList().finish(), "classic", 1).size).toBe(2);
});
