import fc from "fast-check";
import { expect, test } from "vitest";
import { BitTree } from "../../src/anneal/bit-tree.js";
import { AdmissibleTree } from "../../src/anneal/moves/admissible-tree.js";
import { literals } from "../../src/parse/literals.js";
import { Random } from "../../src/support/random.js";
import { pathUp } from "../oracles.js";
import { anyModel } from "../texts.js";
import { editorOn, FOREST_KINDS } from "./fixture.js";

test.each([2, 33, 1024, 70_000, 3_000_000])("a bit tree up to %i finds the neighbours that a scan finds", (last) => {
  const inner = fc.integer({ min: 1, max: last - 1 });
  fc.assert(
    fc.property(fc.array(inner), fc.array(fc.nat(last - 1)), (toggled, asked) => {
      const tree = new BitTree(last);
      const members = new Set([0, last]);
      for (const position of [...toggled, ...toggled.slice(0, 3)]) {
        tree.toggle(position);
        if (!members.delete(position)) members.add(position);
      }
      for (const position of [...asked, ...toggled]) {
        expect(tree.after(position)).toBe(Math.min(...[...members].filter((member) => member > position)));
        expect(tree.hasWithin(position, position + 40)).toBe(tree.after(position) <= position + 40);
        expect(tree.atOrBefore(position)).toBe(Math.max(...[...members].filter((member) => member <= position)));
      }
    }),
    { numRuns: 30 },
  );
});

test("a draw from the admissible tree is uniform", () => {
  const members = [1, 2, 31, 32, 1023, 1024, 40_000, 1_048_576, 2_999_999];
  const tree = new AdmissibleTree(3_000_000);
  for (const member of [...members, 77, 1]) tree.put(member, true);
  tree.put(77, false);
  const random = new Random(1);
  const draws = Array.from({ length: 1000 * members.length }, () => tree.draw(random));
  expect(new Set(draws)).toEqual(new Set(members));
  for (const member of members)
    expect(Math.abs(draws.filter((draw) => draw === member).length - 1000)).toBeLessThan(120);
});

function parentsIn(table) {
  return Array.from({ length: table.end }, (_, at) => {
    const end = table.boundaries.after(at);
    const offset = table.offsetOf(table.boundaries.atOrBefore(at), end);
    return offset === 0 || at >= end - table.tail ? -1 : at + offset;
  });
}

test("all forests answer as a naive walk does, through edits and their undoing", () => {
  const text = new Uint8Array(120);
  const edit = fc.tuple(
    fc.nat(118),
    fc.integer({ min: 2, max: 70 }),
    fc.nat(),
    fc.constantFrom("keep", "keep", "go on", "undo"),
  );
  fc.assert(
    fc.property(anyModel, fc.array(edit, { minLength: 30, maxLength: 60 }), (model, edits) => {
      const editors = FOREST_KINDS.map((kind) => editorOn(literals(text, model), kind));
      const parentsNow = () => parentsIn(editors[0].table);
      const { tail } = editors[0].table;
      for (const [start, width, from, then] of edits) {
        const end = Math.min(start + width, text.length);
        const offset = (from % (text.length - (end - start) + 1)) - start;
        if (offset === 0) continue;
        for (const editor of editors) editor.clear(start, end);
        const trial = parentsNow().map((parent, at) => (at >= start && at < end - tail ? at + offset : parent));
        const acyclic = trial.every((_, at) => pathUp(trial, at) !== undefined);
        expect(editors.map((editor) => editor.attach(start, end, offset, new Random(from)))).toEqual(
          editors.map(() => acyclic),
        );
        if (!acyclic) {
          for (const editor of editors) expect(editor.onCycle).toBe(editors[1].onCycle);
          let at = trial[editors[0].onCycle];
          for (let hops = 0; hops < trial.length && at !== editors[0].onCycle; hops++) at = trial[at];
          expect(at).toBe(editors[0].onCycle);
        }
        for (const editor of editors) {
          if (then === "undo" || !acyclic) editor.undo();
          if (then === "keep") editor.begin();
        }
        const parents = parentsNow();
        const root = pathUp(parents, start).at(-1);
        const expected = parents.map((_, at) => pathUp(parents, at).at(-1) === root);
        for (const { forest } of editors) expect(parents.map((_, at) => forest.stemsFrom(at, root))).toEqual(expected);
      }
    }),
    { numRuns: 40 },
  );
});
