import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { compress, decode, decompress, parse, search, verify } from "../../src/index.js";
import { ROOT, workspace } from "../shell.js";
import { babble } from "../texts.js";

/** The same array as a test runner's sandbox would make it. */
const foreign = (array) => runInNewContext(`${array[Symbol.toStringTag]}.from(array)`, { array });

test("texts, schemes and signals may come from another realm", async () => {
  const text = babble(300);
  const { starts, sources, symbols, ...fields } = await parse(foreign(text), "lz77");
  const start = { ...fields, starts: foreign(starts), sources: foreign(sources), symbols: foreign(symbols) };
  const signal = Object.assign(new EventTarget(), { aborted: false });
  verify((await search(foreign(text), { start, signal, steps: 10, threads: 1 })).scheme, foreign(text));
  expect(decode(start)).toEqual(text);
  expect([...decompress(foreign((await compress(text)).data))]).toEqual([...text]);
  expect(() => verify({})).toThrow(/must be one from search or readScheme/);
});

test.each([
  ["esm", "out.mjs"],
  ["cjs", "out.cjs"],
])("a bundle as %s says to mark the package external", (format, name) => {
  const { path } = workspace();
  const stdin = { contents: 'import { search } from "./dist/src/index.js"; search("abab");', resolveDir: ROOT };
  // What is loaded only on demand is left out, since it takes long to bundle.
  const external = ["bullmq", "ioredis", "highs", "linkedom", "@observablehq/plot"];
  buildSync({ stdin, format, external, bundle: true, platform: "node", outfile: path(name), logLevel: "error" });
  const { stderr } = spawnSync(process.execPath, [path(name)], { encoding: "utf8" });
  expect(stderr).toMatch(/BimacroError: bimacro cannot be bundled.*--external:bimacro/);
});

test("a Node that lacks crc32 is outside the stated range, and is told so", () => {
  const { run, path } = workspace({ "old.cjs": 'delete require("node:zlib").crc32;' });
  const { status, stderr } = run("--version", { env: { NODE_OPTIONS: `--require ${path("old.cjs")}` } });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/too old; use Node 20 from 20.19 on, or 22.2 or later/)]);
  expect(JSON.parse(readFileSync(join(ROOT, "package.json"))).engines.node).toBe("^20.19 || >=22.2");
});
