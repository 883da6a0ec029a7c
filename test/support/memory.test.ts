import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { measureEach } from "../../src/api/each.js";
import {
  compress,
  grammar,
  measure,
  parse,
  readLines,
  readScheme,
  readText,
  search,
  sweep,
  tune,
  writeScheme,
} from "../../src/index.js";
import { runCount } from "../../src/parse/bwt.js";
import { lexParse, lexSize } from "../../src/parse/lex.js";
import { buildIndex } from "../../src/suffix/build.js";
import { availableMemory, limitProcessMemory, requireMemory } from "../../src/support/memory.js";
import { workspace } from "../shell.js";
import { babble, bytes, EDGE_TEXTS, randomBytes } from "../texts.js";

const MIB = 2 ** 20;
const REFUSED = (what) => ({ code: "OUT_OF_MEMORY", message: expect.stringMatching(what) });

/** A process that seems to hold 100 MiB whatever it does, under a limit that leaves this many more. */
function withRoom(mebibytes: number) {
  const rss = vi.spyOn(process.memoryUsage, "rss").mockReturnValue(100 * MIB);
  limitProcessMemory((100 + mebibytes) * MIB);
  onTestFinished(() => {
    rss.mockRestore();
    limitProcessMemory(undefined);
  });
  return rss;
}

test("a limit counts what the process holds and what the runtime adds, and a caller's allowance does not", () => {
  withRoom(20);
  expect(availableMemory()).toBe(20 * MIB);
  requireMemory("this", 15 * MIB);
  expect(() => requireMemory("this", 16 * MIB)).toThrow("this needs about 121 MiB in all, and --memory allows 120 MiB");
  requireMemory("this", 50 * MIB, 50 * MIB);
});

test("garbage is no reason to refuse", () => {
  withRoom(20).mockReturnValueOnce(119 * MIB);
  expect(() => requireMemory("this", 10 * MIB)).not.toThrow();
});

test("files, joined files, gzipped FASTA and lines are refused before they fill the memory", async () => {
  const [half, whole] = [Buffer.alloc(2 * MIB, "A"), Buffer.alloc(4 * MIB, "A")];
  const { path } = workspace({ half, whole, fasta: gzipSync(`>x\n${whole}`), lines: "ab\n".repeat(10_000) });
  withRoom(8);
  expect((await readText(path("whole"), { prefix: MIB, reverse: true })).bytes).toHaveLength(MIB);
  await expect(readText(path("whole"))).rejects.toMatchObject(REFUSED(/^reading .*whole needs/));
  await expect(readText([path("half"), path("half")])).rejects.toMatchObject(REFUSED(/^joining the files/));
  await expect(readText(path("fasta"), { fasta: true })).rejects.toMatchObject(REFUSED(/^reading the first .*fasta/));
  await expect(readLines(path("lines"))).rejects.toMatchObject(REFUSED(/^reading the lines/));
});

test.each(["json", "tsv", "satcomp", "lzrr"])("a scheme in %s is refused before it is parsed", async (format) => {
  const { path } = workspace();
  const scheme = await parse(randomBytes(100_000), "lex");
  await writeScheme(path("scheme"), scheme, { format });
  const rss = withRoom(20);
  expect((await readScheme(path("scheme"))).size).toBe(scheme.size);
  rss
    .mockReturnValue(115 * MIB)
    .mockReturnValueOnce(100 * MIB)
    .mockReturnValueOnce(100 * MIB);
  await expect(readScheme(path("scheme"))).rejects.toMatchObject(REFUSED(/scheme: reading (this|the list)/));
});

test.each(
  Object.entries({
    parse: [10, (text) => parse(text, "lz77")],
    measure: [10, (text) => measure(text, { only: ["z"] })],
    collage: [10, (text) => grammar(text, "collage")],
    rlslp: [7, (text) => grammar(text, "rlslp")],
    compress: [17, (text) => compress(text, { parse: "rightmost" })],
  }),
)("%s takes a text of few phrases where it refuses one of many", async (_, [room, work]) => {
  withRoom(room);
  await work(Buffer.alloc(250_000, "ab"));
  await expect(work(randomBytes(250_000))).rejects.toMatchObject(REFUSED(/in all, and --memory allows/));
});

test("long texts of a list are all measured under a limit", async () => {
  const texts = [babble(6000), babble(7000), bytes("abab")];
  const free = await measureEach(texts, { threads: 2 });
  withRoom(100);
  expect(await measureEach(texts, { threads: 2 })).toEqual(free);
});

test.each(EDGE_TEXTS)("the phrases of %s are counted without a scheme", async (_, text) => {
  const index = buildIndex(text);
  expect(lexSize(index)).toBe(lexParse(index, "classic").size);
  expect(runCount(index)).toBe((await parse(text, "bwt", { model: "terminated" })).size);
});

test.each(["measure text", "parse text --method lz77 -o out", "grammar text -o out", "compress text -o out"])(
  "%s writes nothing under a limit that it cannot keep, which then ends",
  (command) => {
    const { fails, ok } = workspace({ text: babble(1000) });
    fails(`${command} --memory 1M`, 1, /in all, and --memory allows 1\.0 MiB/);
    // A file that the refused command had left would not be replaced.
    ok(command);
  },
);

test.each([
  ["a search", (text) => search(text, { steps: 1, threads: 2 })],
  ["a sweep", (text) => sweep([text], { seeds: [1, 2], steps: 1, threads: 2 })],
  ["a tuning", (text) => tune([text], { time: 1, threads: 2 })],
])("%s whose threads do not fit counts them in what it asks for", async (_, work) => {
  withRoom(10);
  const { message } = await work(randomBytes(1000)).catch((error) => error);
  const [, needed] = /needs about (\d+) MiB in all, and --memory allows 110 MiB/.exec(message) ?? [];
  expect(Number(needed), message).toBeGreaterThan(110);
});
