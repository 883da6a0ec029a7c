import fc from "fast-check";
import { expect, test } from "vitest";
import { generate, measure, measureEach, parse } from "../../src/index.js";
import { mostDistinctPhrases } from "../../src/measure/lz78.js";
import { takeMeasures } from "../../src/measure/measures.js";
import { SparseSet } from "../../src/support/sparse-set.js";
import { expectSchemeOf } from "../oracles.js";
import { workspace } from "../shell.js";
import { allStrings, anyText, babble, EDGE_TEXTS, latin, pangenome } from "../texts.js";

/** The oracles work on strings, with a character for each symbol in the same order. This one is below them all. */
const MARKER = "\0";
const spelled = (symbols) => {
  const values = [...new Set(symbols)].sort((a, b) => a - b);
  return String.fromCharCode(...Array.from(symbols, (value) => 1 + values.indexOf(value)));
};

function naiveLzEnd(text) {
  const ends = [];
  for (let at = 0; at < text.length; ends.push(at)) {
    let copied = Math.min(at, text.length - at - 1);
    while (copied > 0 && !ends.some((end) => text.endsWith(text.substr(at, copied), end))) copied--;
    at += copied + 1;
  }
  return ends;
}

function naiveLz78(text) {
  const phrases = new Set();
  let phrase = "";
  for (const symbol of text) {
    phrase += symbol;
    if (phrases.has(phrase)) continue;
    phrases.add(phrase);
    phrase = "";
  }
  return phrases.size + Number(phrase !== "");
}

function naiveRuns(text) {
  const suffixes = Array.from({ length: text.length + 1 }, (_, at) => text.slice(at)).sort();
  const bwt = suffixes.map((suffix) => text[text.length - suffix.length - 1]);
  return bwt.filter((symbol, at) => at === 0 || symbol !== bwt[at - 1]).length;
}

/** Each substring that two symbols follow, and the empty one, with the symbols before and after it. */
function rightMaximal(text) {
  const contexts = new Map();
  const marked = text + MARKER;
  for (let start = 0; start <= text.length; start++) {
    for (let end = start; end <= text.length; end++) {
      const string = text.slice(start, end);
      if (!contexts.has(string)) contexts.set(string, { string, before: new Set(), after: new Set() });
      contexts.get(string).before.add(marked[start - 1]);
      contexts.get(string).after.add(marked[end]);
      if (text.indexOf(string) === text.lastIndexOf(string)) break;
    }
  }
  return [...contexts.values()].filter(({ string, after }) => string === "" || after.size > 1);
}

async function expectOracles(input) {
  const text = spelled(input);
  const repeats = rightMaximal(text);
  const maximal = repeats.filter(({ string, before }) => string === "" || before.size > 1);
  const extensions = repeats.flatMap(({ string, after }) => [...after].map((symbol) => string + symbol));
  const shorter = new Set(extensions.map((each) => each.slice(1)));
  expect(await measure(input, { only: ["zEnd", "z78", "rReversed", "e", "chi"] }), JSON.stringify(text)).toEqual({
    length: text.length,
    zEnd: naiveLzEnd(text).length,
    z78: naiveLz78(text),
    rReversed: naiveRuns([...text].reverse().join("")),
    e: maximal.reduce((sum, { after }) => sum + after.size, 0),
    chi: extensions.filter((each) => !shorter.has(each)).length,
  });
  expect(naiveLz78(text)).toBeLessThanOrEqual(mostDistinctPhrases(text.length, new Set(text).size) + 1);
}

test("LZ-End, LZ78, r of the reverse, e and chi equal their definitions on every short string", async () => {
  for (const text of [...allStrings("ab", 10), ...allStrings("abc", 5)]) await expectOracles(text);
});

test("and on random texts, narrow and wide", async () => {
  await fc.assert(fc.asyncProperty(anyText, expectOracles));
  const wide = fc.array(fc.nat(2 ** 32 - 1), { minLength: 300, maxLength: 300 });
  await fc.assert(
    fc.asyncProperty(wide, anyText, (values, text) =>
      expectOracles([...values, ...Array.from(text, (byte) => values[byte]), ...values.slice(90, 140)]),
    ),
    { numRuns: 20 },
  );
});

test.each(EDGE_TEXTS.filter(([, text]) => text.length <= 900))("and on %s", (_, text) => expectOracles(text));

test("the scheme of LZ-End has its phrases, and every source ends where a phrase does", () =>
  fc.assert(
    fc.asyncProperty(anyText, async (text) => {
      const [classic, terminated] = [await parse(text, "lz-end"), await parse(text, "lz-end", { model: "terminated" })];
      expectSchemeOf(classic, text);
      expectSchemeOf(terminated, text);
      const ends = naiveLzEnd(spelled(text) + MARKER);
      expect([...terminated.starts]).toEqual([0, ...ends]);
      for (const [at, source] of terminated.sources.entries())
        if (source >= 0) expect(ends).toContain(source + ends[at] - terminated.starts[at] - 1);
      const boundaries = naiveLzEnd(spelled(text)).flatMap((end) => [end - 1, end]);
      expect([...classic.starts]).toEqual([...new Set([0, ...boundaries])]);
    }),
  ));

test("the measures keep their inequalities", async () => {
  const texts = fc.sample(anyText, { numRuns: 30, seed: 1 }).map((text) => text.subarray(0, 18));
  for (const m of await measureEach(texts, { only: ["all", "gamma", "b", "g"], threads: 2 })) {
    const rising = [m.delta, m.gamma, m.b, m.z, m.zNoOverlap, Math.max(0, m.zNoOverlap + m.sigma - 1), m.g, m.repair];
    expect(rising).not.toContain(null);
    expect(rising).toEqual(rising.toSorted((a, b) => a - b));
    expect(m.b).toBeLessThanOrEqual(Math.min(m.v, 2 * m.zEnd, 2 * m.r));
    expect(m.gamma).toBeLessThanOrEqual(m.chi);
    expect(m.chi).toBeLessThanOrEqual(2 * m.rReversed);
    expect(Math.max(m.chi, m.r, m.z)).toBeLessThanOrEqual(m.e);
  }
});

test("threads give what one thread gives", async () => {
  const text = pangenome(30_000, 10);
  const found = await measure(text, { only: ["all"], threads: 2 });
  const names = Object.keys(found).filter((name) => name !== "deltaFraction");
  expect(names).toEqual(expect.arrayContaining(["zEnd", "z78", "rReversed", "e", "chi", "repair", "lockstep", "h3"]));
  expect(found).toEqual(takeMeasures(text, names));
  expect(await measure(text, { only: ["rReversed"], threads: 1 })).toEqual({
    length: text.length,
    rReversed: found.rReversed,
  });
});

test("a search that has no time, or is aborted, gives an interval", async () => {
  const text = babble(3000);
  const found = await measure(text, { only: ["gamma", "b", "g", "z", "repair"], time: 0.001 });
  expect(found).toMatchObject({ b: null, g: null, gAtMost: found.repair });
  expect(found.gammaAtLeast).toBeLessThanOrEqual(found.bAtLeast);
  expect([found.gammaAtMost <= found.bAtMost, found.bAtMost <= found.z]).toEqual([true, true]);
  const aborted = await measure(text, { only: ["gamma", "g"], signal: AbortSignal.abort() });
  expect([aborted.gammaAtLeast <= found.gammaAtMost, aborted.gAtMost >= found.gAtLeast]).toEqual([true, true]);
});

test("--only takes the papers' spellings, and LaTeX gets their symbols and one style of numbers", () => {
  const { json, ok, fails, path } = workspace({
    "a.txt": babble(20_000),
    word: latin(generate("thue-morse", { order: 4 })),
  });
  expect(Object.keys(json(["measure", "word", "--only", "n,z_no,z_end,\\chi,z_{78},r_rev,γ"])[0]).join()).toBe(
    "file,input,length,gamma,gammaAtLeast,gammaAtMost,zNoOverlap,zEnd,z78,rReversed,chi",
  );
  expect(Object.keys(json("measure word")[0])).not.toContain("zEnd");
  fails("measure word --only zed", 2, /zEnd.* or all, not "zed"/);
  const lines = ok(["measure", path("a.txt"), "--only", "delta,zEnd,e", "--latex"]).stdout.split("\n");
  expect(lines[2]).toBe("file & $n$ & $\\delta$ & $z_\\mathrm{end}$ & $e$ \\\\");
  expect(lines[4]).toMatch(/^\\texttt\{a\.txt\} & 20,000 & \d,\d{3}\.\d\d & \d,\d{3} & \d+,\d{3} \\\\$/);
});

test("a sparse set finds its neighbours", () => {
  const operations = (limit) => fc.tuple(fc.constant(limit), fc.array(fc.nat(limit - 1), { maxLength: 30 }));
  fc.assert(
    fc.property(fc.constantFrom(1, 31, 32, 33, 1024, 1025, 32_768, 2_000_000).chain(operations), ([limit, values]) => {
      const [set, naive] = [new SparseSet(limit), new Set()];
      for (const value of [...values, ...values.slice(0, 9)]) {
        if (naive.delete(value)) set.delete(value);
        else {
          naive.add(value);
          set.add(value);
        }
        const sorted = [...naive].sort((a, b) => a - b);
        expect([set.before(value), set.after(value), set.after(-1)]).toEqual([
          sorted.findLast((each) => each < value) ?? -1,
          sorted.find((each) => each > value) ?? -1,
          sorted[0] ?? -1,
        ]);
      }
    }),
  );
});
