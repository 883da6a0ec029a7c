import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { generate, parse, search, solve, solveEach } from "../../src/index.js";
import { workspace } from "../shell.js";
import { babble } from "../texts.js";

test("a morphism is applied to its first letter", () => {
  const letters = ["b", "a", "α", "𝛽"];
  const images = fc.array(fc.string({ unit: fc.constantFrom(...letters), maxLength: 3 }), {
    minLength: 4,
    maxLength: 4,
  });
  fc.assert(
    fc.property(images, fc.nat(7), fc.nat(), (image, order, cut) => {
      let word = ["b"];
      for (let step = 0; step < order; step++) word = word.flatMap((letter) => [...image[letters.indexOf(letter)]]);
      const rules = letters.map((letter, at) => `${letter}:${image[at]}`).join();
      const length = cut % (word.length + 1);
      expect(Buffer.from(generate("morphism", { rules, order })).toString()).toBe(word.join(""));
      expect(Buffer.from(generate("morphism", { rules, order, length })).toString()).toBe(
        word.slice(0, length).join(""),
      );
    }),
  );
  expect(generate("morphism", { rules: "a -> ab; b -> aa", length: 1000 })).toEqual(
    generate("period-doubling", { length: 1000 }),
  );
  expect(generate("morphism", { rules: "a:ab,b:b", order: 100_000 })).toHaveLength(100_001);
});

test("a range of orders gives a word a line, and bad ones an error", () => {
  const { ok, fails } = workspace({ base: "a\nb" });
  expect(ok("generate morphism 0..3 --rules a:ab,b:aa").stdout).toBe("a\nab\nabaa\nabaaabab\n");
  expect(ok("generate fibonacci 4..5").stdout).toBe("aba\nabaab\n");
  fails("generate fibonacci 5..4", 2, /lower order first/);
  fails("generate fibonacci 1..x", 2, /each end of the range/);
  fails("generate copies 1..2 --base base", 2, /holds a line end/);
  fails("generate morphism 1..99 --rules a:aa", 1, /above the limit/);
  fails("generate morphism 3", 2, /needs rules/);
  fails("generate morphism 3 --rules a:ab", 2, /no rule for "b"/);
  fails("generate morphism 3 --rules a:a,a:aa", 2, /two rules for "a"/);
  fails("generate morphism 3 --rules ab:a", 2, /one letter before its colon/);
  fails("generate morphism --length 2 --rules a:a", 2, /only 1 letters/);
});

test("two commands lead from a morphism to a table, with a scheme and a certificate for each line", () => {
  const { ok, json, read, write, path, fails } = workspace({ other: "abab\n" });
  ok("generate morphism 2..4 --rules a:ab,b:ba -o words");
  const rows = json("solve words --lines -o schemes --certificate proofs");
  expect(rows.map(({ size, optimal }) => [size, optimal])).toEqual([4, 5, 6].map((b) => [b, true]));
  for (const { text, size, schemeFile, certificateFile } of rows) {
    write("word", text);
    expect([json(["verify", schemeFile, "word"]).size, json(["verify", certificateFile, "word"]).lowerBound]).toEqual([
      size,
      size,
    ]);
  }
  expect(json("show proofs/3.json")).toMatchObject({ kind: "certificate", lowerBound: 6, length: 16 });
  expect(ok("show proofs/3.json").stdout).toMatch(/fewer than 6 phrases[\s\S]*16 bytes[\s\S]*not checked/);

  const before = read("schemes", "2.json");
  fails("solve words --lines -o schemes", 1, /1\.json already exists/);
  fails("solve words --lines -o same --certificate same", 2, /a folder each/);
  fails("solve words --lines -o other", 2, /other is a file/);
  fails("solve words other --lines -o mixed", 2, /one input at a time/);
  fails("solve other --lines --start schemes", 1, /schemes.1\.json: the start/);
  fails("solve words --lines --start nowhere", 1, /no scheme to start from/);
  ok("solve words --lines --start schemes -o schemes --force --seed 5");
  expect(read("schemes", "2.json")).toBe(before);

  ok("search words --lines --steps 100 -o found");
  ok("bound words --lines -o bounds");
  for (const folder of ["found", "bounds"]) expect(readdirSync(path(folder))).toEqual(["1.json", "2.json", "3.json"]);
});

test("solve is never worse than its start, which must fit the text", async () => {
  const text = babble(2000);
  const { scheme } = await search(text, { steps: 50_000, bound: false });
  expect((await solve(text, { start: scheme, seed: 3, time: 0.001 })).size).toBeLessThanOrEqual(scheme.size);
  expect((await solveEach([text], { starts: [scheme], time: 0.001 }))[0].size).toBeLessThanOrEqual(scheme.size);
  const terminated = await parse("abab", "lz77", { model: "terminated" });
  expect((await solve("abab", { start: terminated })).model).toBe("terminated");
  await expect(solve("abab", { start: await parse("abba", "lz77") })).rejects.toThrow(/the start/);
  await expect(solve(text, { start: scheme, model: "terminated" })).rejects.toThrow(/classic scheme/);
});
