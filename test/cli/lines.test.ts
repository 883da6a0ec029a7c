import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { formatCsv } from "../../src/cli/output/csv.js";
import { now } from "../../src/engine/threads/clock.js";
import { measure, readLines, solveEach } from "../../src/index.js";
import { shareTime } from "../../src/sweep/share-time.js";
import { bruteForceSize } from "../oracles.js";
import { workspace } from "../shell.js";
import { allStrings, babble, MODELS } from "../texts.js";

const WORDS = "\ufeffabab\r\n\nabaababaabaab\r=a,b";

test.each([
  ["UTF-8", Buffer.from(WORDS)],
  ["UTF-16", Buffer.from(WORDS, "utf16le")],
])("lines in %s keep their numbers, and are shaped one by one", async (_, words) => {
  const lines = await readLines(workspace({ words }).path("words"), {
    prefix: 3,
    reverse: true,
    onWarning: expect.unreachable,
  });
  expect(lines.map(({ line, bytes }) => [line, Buffer.from(bytes).toString()])).toEqual([
    [1, "aba"],
    [3, "aba"],
    [4, ",a="],
  ]);
});

test.each(MODELS)("many words get their own results, in order: %s", async (model) => {
  const words = allStrings("ab", 5);
  const results = await solveEach(words, { model, threads: 2 });
  expect(results.map(({ size, optimal }) => [size, optimal])).toEqual(
    words.map((word) => [bruteForceSize(word, model), true]),
  );
});

test("every command gives a row for each line, and keeps no run", () => {
  const { json, ok, fails } = workspace({ words: WORDS, none: "\n" });
  const pick = (command, key) => json(`${command} words --lines`).map((row) => [row.line, row[key]]);
  const b = [
    [1, 3],
    [3, 4],
    [4, 4],
  ];
  expect([
    pick("solve", "size"),
    pick("search", "size"),
    pick("bound", "lowerBound"),
    pick("measure --only b", "b"),
  ]).toEqual([b, b, b, b]);
  expect(ok("solve words --lines").stdout).toMatch(
    /3 +"abaababaabaab" +13 +4\n.*\nb is proven for 3 of 3 lines \(classic/,
  );
  expect(ok("solve words --lines --csv").stdout).toMatch(
    /^input,line,text,model.*\n.*\n.*\nwords,4,"'=a,b",classic,4,4,4,true/,
  );
  expect([json("runs"), json("solve none --lines")]).toEqual([[], []]);
  fails("solve words --lines -o -", 2, /name a folder/);
});

test("what the easy texts leave of the time goes to the hard ones", async () => {
  const given = [];
  const attempt = async (text, _, seconds) => {
    given.push([text, Math.round(seconds / 100)]);
    return text > 0;
  };
  await shareTime({ count: 4, workers: [0], deadline: now() + 1200, attempt, isOpen: (isDone) => !isDone });
  expect(given).toEqual([
    [0, 3],
    [1, 4],
    [2, 6],
    [3, 12],
    [0, 12],
  ]);
});

test("too little time goes to the first texts in useful shares, and the others are not begun", async () => {
  let clock = 0;
  vi.spyOn(process.hrtime, "bigint").mockImplementation(() => BigInt(clock * 1e9));
  const attempt = async (_text, _worker, seconds) => {
    clock += 0.125;
    return seconds;
  };
  const work = { count: 1000, workers: [0], attempt, isOpen: () => false };
  expect(await shareTime({ ...work, deadline: 0.5 })).toEqual([0.25, 0.25, 0.25, 0.25, ...new Array(996)]);
  expect(await shareTime({ ...work, deadline: 0 })).toEqual([0.25, ...new Array(999)]);
});

test.each([
  ["solve", "size"],
  ["search", "size"],
  ["bound", "lowerBound"],
  ["measure --only b", "b"],
])("%s marks the lines that it has not reached", (command, key) => {
  const { ok, read } = workspace({ words: "aa\nabc\n" });
  const { stdout, stderr } = ok(`${command} words --lines --time 1ms --threads 1 --json --csv rows`);
  expect(JSON.parse(stdout)).toMatchObject([
    { text: "aa", reached: true, [key]: 2 },
    { text: "abc", reached: false, length: 3, [key]: null },
  ]);
  expect(stderr).toMatch(/1 of 2 lines were not reached in the time/);
  expect(read("rows")).toMatch(/,reached\n.*,true\n.*,,false\n$/);
});

test("white space at the ends of lines is kept, with one warning for all files", async () => {
  const { ok, path } = workspace({ a: "ab\nabaababa \n\tab", b: "a b\nab\u00a0" });
  const { stdout, stderr } = ok("measure a b --lines --only z --json");
  expect(JSON.parse(stdout).map(({ length }) => length)).toEqual([2, 9, 3, 3, 4]);
  expect(stderr).toMatch(/^bimacro: line 2 of a begins or ends with white space.* 2 more lines\n$/);
  await readLines(path("b"), { prefix: 2, onWarning: expect.unreachable });
});

test("a row's text that is not UTF-8 keeps its bytes", () => {
  const { json, read } = workspace({ words: "été\nab" });
  expect(json("measure words --lines --reverse --only z --csv rows")).toMatchObject([
    { text: "\\xa9\\xc3t\\xa9\\xc3", hex: "a9c374a9c3" },
    { text: "ba", hex: "6261" },
  ]);
  expect(read("rows")).toContain("\nwords,1,\\xa9\\xc3t\\xa9\\xc3,5,");
});

test("a CSV cell is no formula, and the manual's rule gives its bytes back", () => {
  const pieces = ["'", "-", "=", " ", "\t", '"', ",", "\\", "x", "\\x41", "é", "\u0085", "\u202e", "😀"];
  const piece = fc.oneof(fc.constantFrom(...pieces), fc.uint8Array({ maxLength: 3 })).map((each) => Buffer.from(each));
  const property = fc.property(fc.array(piece), (parts) => {
    const text = Buffer.concat(parts);
    const [, written] = formatCsv(["text"], [{ text }]).split("\n");
    const cell = written.replace(/^"|"$/g, "").replaceAll('""', '"');
    expect(cell).not.toMatch(/^\s*[=+\-@]|\p{Cc}/u);
    const recovered = Buffer.from(cell.replace(/^'/, ""))
      .toString("latin1")
      .replace(/\\x([0-9a-f]{2})/gi, (_, digits) => String.fromCharCode(Number.parseInt(digits, 16)));
    expect(recovered).toBe(text.toString("latin1"));
  });
  fc.assert(property, { numRuns: 1000 });
});

test("b is among the measures if it is asked for, and is an interval until it is proven", async () => {
  expect(await measure("abaababaabaab", { only: ["z", "b"] })).toEqual({
    length: 13,
    b: 4,
    bAtLeast: 4,
    bAtMost: 4,
    z: 6,
  });
  const { b, bAtLeast, bAtMost, z } = await measure(babble(30_000), { only: ["z", "b"], time: 0.2 });
  expect(b).toBeNull();
  expect(bAtLeast).toBeLessThan(bAtMost);
  expect(bAtMost).toBeLessThanOrEqual(z);
  expect(await measure("abab")).not.toHaveProperty("b");
});

test("the table as LaTeX keeps a file's name as text", () => {
  const { stdout } = workspace({ "a_b%.txt": "abaababaabaab" }).ok("measure a_b%.txt --only b,z,r --latex");
  expect(stdout).toContain(
    "file & $n$ & $b$ & $z$ & $r$ \\\\\n\\hline\n\\texttt{a\\symbol{95}b\\symbol{37}.txt} & 13 & 4 & 6 & ",
  );
});
