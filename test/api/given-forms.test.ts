import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  attractor,
  compress,
  convertModel,
  decode,
  decompress,
  height,
  listPhrases,
  openReader,
  parse,
  readScheme,
  search,
  searchEach,
  verify,
  writeScheme,
} from "../../src/index.js";
import { sample, workspace } from "../shell.js";
import { bytes } from "../texts.js";

const TEXT = bytes("ababab");
const phrases = [
  [2, 4],
  [-1, 97],
  [-1, 98],
];
const document = { format: "bimacro-scheme", version: 1, model: "classic", length: 6, size: 3, phrases };

test.each([
  ["a list of phrases", phrases],
  ["the parsed JSON of a file", document],
])("%s is taken wherever a scheme is", async (_, scheme) => {
  verify(scheme, TEXT, { maxHeight: 1 });
  expect(decode(scheme)).toEqual(TEXT);
  expect(openReader(scheme).slice()).toEqual(TEXT);
  expect(height(scheme)).toBe(1);
  expect(decode(listPhrases(convertModel(scheme, "terminated")))).toEqual(TEXT);
  const file = workspace().path("out");
  await writeScheme(file, scheme);
  expect(listPhrases(await readScheme(file))).toEqual(phrases);
  expect(await compress(TEXT, { scheme })).toMatchObject({ parse: "scheme", size: 3 });
  expect(listPhrases(await parse(TEXT, "ordered", { order: scheme }))).toHaveLength(3);
  expect(await attractor(TEXT, { scheme, threads: 1 })).toMatchObject({ lowerBound: 2 });
  const settings = { start: scheme, steps: 0, threads: 1, bound: false };
  expect(listPhrases((await search(TEXT, settings)).scheme)).toEqual(phrases);
  expect(await searchEach([TEXT], settings)).toMatchObject([{ size: 3 }]);
});

test.each([
  [[2, 4], "INVALID_SCHEME", "phrase 0 must be a list of 2 or 3 numbers, not 2"],
  [[...phrases, [-1, 0, -1]], "INVALID_SCHEME", "phrase 3 must be a list of 2 numbers"],
  [[[-1, 97.5]], "INVALID_SCHEME", "not 97.5"],
  [[[-1, 2 ** 32 + 97]], "INVALID_SCHEME", "not 4294967393"],
  [[[5, 2]], "INVALID_SCHEME", "out of range"],
  [{ ...document, size: 4 }, "INVALID_SCHEME", '"size" is 4'],
  [{ ...document, format: "bimacro-grammar" }, "INVALID_SCHEME", "bimacro-grammar"],
  [{ ...document, version: 9 }, "NEWER_VERSION", "version 9"],
  [{ ...document, sha256: "0".repeat(64) }, "WRONG_TEXT", "sha256"],
  ["book.json", "INVALID_SCHEME", 'not "book.json"; readScheme reads a file'],
  [Promise.resolve(), "INVALID_SCHEME", "not a Promise"],
])("%j is no sound scheme", async (scheme, code, cause) => {
  await expect(async () => decode(scheme)).rejects.toMatchObject({ code, message: expect.stringContaining(cause) });
});

const copied = (data, buffer, at = 0) => {
  new Uint8Array(buffer).set(data, at);
  return buffer;
};

test.each([
  ["an ArrayBuffer", (data) => copied(data, new ArrayBuffer(data.length))],
  ["a SharedArrayBuffer", (data) => copied(data, new SharedArrayBuffer(data.length))],
  ["a DataView", (data) => new DataView(copied(data, new ArrayBuffer(data.length + 5), 3), 3, data.length)],
])("%s is taken wherever bytes are", async (_, wrap) => {
  verify(phrases, wrap(TEXT));
  const { data } = await compress(wrap(TEXT));
  expect(decompress(wrap(data))).toEqual(TEXT);
  expect(openReader(wrap(data)).slice()).toEqual(TEXT);
});

test("an error says what came in place of bytes or of a number", () => {
  for (const read of [decompress, openReader]) {
    expect(() => read("book.bmz")).toThrow('not "book.bmz"; read a file first');
    expect(() => read(new URL("file:///book.bmz"))).toThrow("not a URL");
    expect(() => read(5n)).toThrow("not the bigint 5n");
    expect(() => read(readFileSync(sample("scheme-v1-classic.json")))).toThrow("it is a scheme file");
  }
  expect(() => openReader(phrases).slice(0, 5n)).toThrow("not the bigint 5n");
  expect(() => openReader(phrases).at(5n)).toThrow("not the bigint 5n");
  expect(() => verify(phrases, new Blob([]))).toThrow("not a Blob");
});
