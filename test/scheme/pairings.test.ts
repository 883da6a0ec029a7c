import fc from "fast-check";
import { expect, test } from "vitest";
import { verify } from "../../src/index.js";
import { NO_CYCLE, resolveCopies } from "../../src/scheme/follow-copies.js";
import { isAcyclicByPairings } from "../../src/scheme/pairings.js";
import { schemeOf } from "../../src/scheme/scheme.js";
import { anyModel } from "../texts.js";

const LENGTH = 20_000;
const TEXT = new Uint8Array(LENGTH);

/** Up to four long copies from near or far, each followed by an explicit symbol. */
const anyFewPhrases = fc
  .tuple(
    anyModel,
    fc.uniqueArray(fc.integer({ min: 1, max: 19 }), { maxLength: 3 }),
    fc.infiniteStream(fc.integer({ min: -LENGTH, max: LENGTH })),
  )
  .map(([model, cuts, offsets]) => {
    const ends = [0, ...cuts.sort((a, b) => a - b).map((cut) => 1000 * cut), model === "classic" ? LENGTH : LENGTH + 1];
    const phrases = ends.slice(1).flatMap((end, at) => {
      const source = Math.max(0, Math.min(LENGTH - (end - 1 - ends[at]), ends[at] + offsets.next().value));
      return model === "classic"
        ? [
            [ends[at], source],
            [end - 1, -1],
          ]
        : [[ends[at], source]];
    });
    const starts = Int32Array.from([...phrases.map(([start]) => start), ends.at(-1)]);
    return schemeOf(
      TEXT,
      model,
      starts,
      Int32Array.from(phrases, ([, source]) => source),
    );
  });

test("a few long phrases pass by their pairings only if following every position finds no cycle", () => {
  const seen = { passed: 0, cyclic: 0 };
  fc.assert(
    fc.property(anyFewPhrases, (scheme) => {
      if (resolveCopies(scheme) === NO_CYCLE) {
        seen.passed += Number(isAcyclicByPairings(scheme));
        return;
      }
      seen.cyclic++;
      expect(isAcyclicByPairings(scheme)).toBe(false);
      expect(() => verify(scheme, TEXT)).toThrow(/in a cycle/);
    }),
    { numRuns: 400 },
  );
  expect(seen.passed).toBeGreaterThan(30);
  expect(seen.cyclic).toBeGreaterThan(30);
});
