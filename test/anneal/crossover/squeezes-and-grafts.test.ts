import fc from "fast-check";
import { expect, test } from "vitest";
import { MOVE_CONSTANTS } from "../../../src/anneal/constants.js";
import { Grafts } from "../../../src/anneal/crossover/grafts.js";
import { Squeeze } from "../../../src/anneal/moves/squeeze.js";
import { PhraseTable } from "../../../src/anneal/phrase-table.js";
import { literals } from "../../../src/parse/literals.js";
import { buildIndex } from "../../../src/suffix/build.js";
import { Random } from "../../../src/support/random.js";
import { anyModel, anyText } from "../../texts.js";
import { chainOn, editorOn } from "../fixture.js";

function roughScheme(text, model, seed) {
  const chain = chainOn(text, { model, seed, start: literals(text, model) });
  chain.run(seed % 60, 1);
  return chain.state().scheme;
}

/** Whether [start, end) could be a phrase, cycles aside. */
function couldBePhrase(text, model, start, end) {
  const whole = Buffer.from(text);
  const copied = whole.subarray(start, model === "classic" ? end : end - 1);
  return end - start === 1 || (end > start && whole.indexOf(copied) !== whole.lastIndexOf(copied));
}

function fewestPhrases(text, model, start, end) {
  const fewest = { [start]: 0 };
  for (let to = start + 1; to <= end; to++) {
    fewest[to] = Number.POSITIVE_INFINITY;
    for (let from = start; from < to; from++) {
      if (couldBePhrase(text, model, from, to)) fewest[to] = Math.min(fewest[to], fewest[from] + 1);
    }
  }
  return fewest[end];
}

test("a squeeze finds exactly the shortest runs that fewer repeats could cover", () => {
  let found = 0;
  fc.assert(
    fc.property(anyText, anyModel, fc.nat(), (text, model, seed) => {
      const scheme = roughScheme(text, model, seed);
      const { starts, size } = scheme;
      const squeeze = new Squeeze(buildIndex(text), new PhraseTable(scheme), new Random(seed));
      const isLoose = (first, last) => fewestPhrases(text, model, starts[first], starts[last]) < last - first;
      for (let first = 0; first < size; first++) {
        let last = first + 2;
        const longest = Math.min(size, first + MOVE_CONSTANTS.mostSqueezedPhrases + 1);
        while (last <= longest && !isLoose(first, last)) last++;
        const expected = last <= longest && !isLoose(first + 1, last);
        expect(squeeze.find(starts[first])).toBe(expected);
        if (!expected) continue;
        found++;
        const cuts = [...squeeze.cuts.subarray(0, squeeze.count + 1)];
        expect([cuts[0], cuts.at(-1), squeeze.count]).toEqual([starts[first], starts[last], last - first - 1]);
        expect(cuts.slice(1).filter((end, at) => !couldBePhrase(text, model, cuts[at], end))).toEqual([]);
      }
    }),
  );
  expect(found).toBeGreaterThan(100);
});

test("each graft saves a boundary, and a smaller partner always has one", () => {
  fc.assert(
    fc.property(anyText, anyModel, fc.nat(), fc.nat(), (text, model, seed, other) => {
      const [own, partner] = [seed, other].map((each) => roughScheme(text, model, each));
      const grafts = new Grafts(editorOn(own), undefined, partner);
      const runs = [];
      while (grafts.next()) runs.push([grafts.first, grafts.last]);
      for (const [first, last] of runs) {
        const replaced = own.starts.filter((at) => at >= partner.starts[first] && at <= partner.starts[last]);
        expect(replaced.length).toBeGreaterThan(last - first + 1);
      }
      if (partner.size < own.size) expect(runs).not.toEqual([]);
      expect(grafts.next()).toBe(runs.length > 0);
    }),
  );
});
