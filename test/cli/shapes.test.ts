import { mkdirSync, renameSync, truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { readText } from "../../src/index.js";
import { workspace } from "../shell.js";
import { babble } from "../texts.js";

const spelled = ({ bytes }) => Buffer.from(bytes).toString();

test("a text is joined, then cut, then reversed; a folder stands for its files", async () => {
  const { path, write } = workspace({ a: "abc", b: "defg" });
  mkdirSync(path("genomes/inner"), { recursive: true });
  for (const [name, content] of Object.entries({ "2.fa": ">y\nTT", "1.fa": ">x\nac\ngg", ".hidden": "!" }))
    write(`genomes/${name}`, content);
  expect(spelled(await readText([path("a"), path("b")], { prefix: 5, reverse: true }))).toBe("edcba");
  expect(spelled(await readText(path("a"), { prefix: 0 }))).toBe("");
  expect(spelled(await readText(path("a"), { prefix: 99 }))).toBe("abc");
  expect(spelled(await readText([path("genomes")], { fasta: true, prefix: 5 }))).toBe("ACGGT");
  await expect(readText([path("genomes/inner")])).rejects.toThrow(/no file to read/);
});

test("a prefix comes from a file above the size limit, and from a pipe that stays open", async () => {
  const { path, start } = workspace({ huge: "abab" });
  truncateSync(path("huge"), 5e9);
  expect(spelled(await readText(path("huge"), { prefix: 3 }))).toBe("aba");
  const { child, ended } = start("parse - --prefix 4 --method lz77 --json");
  child.stdin.write("ababab");
  expect(JSON.parse((await ended).stdout)).toMatchObject({
    input: "standard input",
    length: 4,
    size: 3,
    schemeFile: null,
  });
});

test("search, verify and resume agree on the shape, also after the folder has moved", () => {
  const { json, ok, fails, path, write } = workspace();
  mkdirSync(path("old"));
  write("old/a", babble(300));
  write("old/b", babble(300, 2));
  const shape = "--join --prefix 500 --reverse";
  const found = json(`search a b ${shape} --steps 100 -o s.json`, { cwd: path("old") });
  expect(found).toMatchObject({ input: "a + b", length: 500, z: found.lz77 });
  renameSync(path("old"), path("new"));
  expect(
    Buffer.concat([babble(300), babble(300, 2)])
      .subarray(0, 500)
      .reverse(),
  ).toEqual(ok("decode new/s.json").bytes);
  expect(json(`verify new/s.json new/a new/b ${shape}`).size).toBe(found.size);
  // Without the scheme, only the files can give the text.
  renameSync(path("new/bimacro-runs", found.run, "best.json"), path("kept"));
  expect(json(`resume new/bimacro-runs/${found.run} --steps 200`).length).toBe(500);
  fails("search new/a new/b", 2, /one text, not 2; --join/);
});

test("a second --text is refused, joined or measured, and never dropped", () => {
  const { json, fails } = workspace();
  fails("search --text ab --text cd", 2, /not 2 with --text/);
  expect(json("parse --text ab --text ab --join --method lz77").length).toBe(4);
  expect(json("measure --text ab --text aaa --only z").map(({ input, length }) => [input, length])).toEqual([
    ["text 1", 2],
    ["text 2", 3],
  ]);
});

test("the line end of a word gets a hint, and a typed word its phrases", () => {
  const { ok } = workspace();
  expect(ok("parse - --method lz77", { input: "abab\n" }).stderr).toMatch(/ends with a line end.*--prefix 4/);
  expect(ok("parse - --method lz77", { input: "ab\nab\n" }).stderr).toBe("");
  expect(ok("search --text abab --no-save").stdout).toMatch(/\n +phrase +start.*\n(.*\n){3}$/);
});

test("a sweep says how to repeat the best run of each text, in its shape", () => {
  const { ok, json } = workspace({ a: babble(400), b: babble(400, 2) });
  const { stdout } = ok("sweep a b --prefix 300 --seeds 1,2 --steps 200");
  const commands = [...stdout.matchAll(/to repeat the best run of \w: bimacro (.*)/g)].map(([, command]) => command);
  const sizes = [...stdout.matchAll(/best scheme of \w: (\d+)/g)].map(([, size]) => [300, Number(size)]);
  expect(commands.map((command) => json(command)).map(({ length, size }) => [length, size])).toEqual(sizes);
  expect(sizes).toHaveLength(2);
});
