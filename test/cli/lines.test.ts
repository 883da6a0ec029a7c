import { expect, test } from "vitest";
import { now } from "../../src/engine/clock.js";
import { shareTime } from "../../src/engine/share-time.js";
import { measure, readLines, solveEach } from "../../src/index.js";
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
  fails("solve words --lines -o scheme", 2, /is for one text/);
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

test("b is among the measures if it is asked for, and is an interval until it is proven", async () => {
  expect(await measure("abaababaabaab", { only: ["z", "b"] })).toEqual({
    length: 13,
    b: 4,
    bAtLeast: 4,
    bAtMost: 4,
    z: 6,
  });
  const { b, bAtLeast, bAtMost, z } = await measure(babble(30_000), { only: ["z", "b"], time: 0.2 });
  expect([b, bAtLeast < bAtMost, bAtMost <= z]).toEqual([null, true, true]);
  expect(await measure("abab")).not.toHaveProperty("b");
});

test("the table as LaTeX keeps a file's name as text", () => {
  const { stdout } = workspace({ "a_b%.txt": "abaababaabaab" }).ok("measure a_b%.txt --only b,z,r --latex");
  expect(stdout).toContain(
    "file & $n$ & $b$ & $z$ & $r$ \\\\\n\\hline\n\\texttt{a\\symbol{95}b\\symbol{37}.txt} & 13 & 4 & 6 & ",
  );
});
