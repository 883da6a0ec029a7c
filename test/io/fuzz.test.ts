import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseConfig } from "../../src/api/config.js";
import { certificateFromJson } from "../../src/bound/certificate-json.js";
import { IndexedText } from "../../src/engine/text/indexed-text.js";
import { grammarFromJson } from "../../src/grammar/json.js";
import { BimacroError, decode, expand, readScheme } from "../../src/index.js";
import { decodeCheckpoint } from "../../src/runs/checkpoint-reader.js";
import { formatScheme, parseScheme } from "../../src/scheme/formats.js";
import { sample } from "../shell.js";

const TOKENS = [
  "-1",
  "0",
  "1.5",
  "1e99",
  "4294967296",
  "null",
  "true",
  '"x"',
  "[]",
  "{}",
  "[[",
  '"',
  ",",
  "\n",
  "\0",
  "\xff",
  '"__proto__":',
];

/** Up to three edits, each of which overwrites a byte, replaces a word, inserts, deletes or cuts the end off. */
function mutants(file: Uint8Array) {
  const edit = fc.tuple(fc.nat(4), fc.noBias(fc.nat(file.length)), fc.constantFrom(...TOKENS), fc.nat(255));
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    let text = Buffer.from(file).toString("latin1");
    for (const [kind, at, token, byte] of edits) {
      const rest = text.slice(at);
      const ends = [
        String.fromCharCode(byte) + rest.slice(1),
        rest.replace(/"\w*"|[\w.-]+/, token),
        token + rest,
        rest.slice(byte % 9),
        "",
      ];
      text = text.slice(0, at) + ends[kind];
    }
    return Buffer.from(text, "latin1");
  });
}

const stored = (name) => readFileSync(sample(name));
const scheme = await readScheme(sample("scheme-v1-classic.json"));
const foreign = (format) => Buffer.concat([...formatScheme(scheme, format)].map((piece) => Buffer.from(piece)));
const readAndDecode = (bytes) => decode(parseScheme(bytes));

const best = await readScheme(sample("runs-v1/xz1knfvew4/best.json"));
const text = new IndexedText(decode(best));
/** With a right checksum, so that the edits reach the checks behind it. */
const readSealed = (body) => decodeCheckpoint(Buffer.concat([body, createHash("sha256").update(body).digest()]), text);

test.each([
  ["classic scheme", stored("scheme-v1-classic.json"), readAndDecode],
  ["terminated scheme", stored("scheme-v1-terminated.json"), readAndDecode],
  ["TSV", stored("scheme-v1.tsv"), readAndDecode],
  ["satcomp", foreign("satcomp"), readAndDecode],
  ["lzrr", foreign("lzrr"), (bytes) => parseScheme(bytes, "lzrr")],
  ["certificate", stored("certificate-v1.json"), certificateFromJson],
  ["grammar", stored("grammar-v1.json"), (bytes) => expand(grammarFromJson(bytes))],
  ["TOML config", stored("config-v1.toml"), parseConfig],
  ["JSON config", Buffer.from('{"time":"5m","ladder":[0.1,0.2],"schedule":[[0,1],[1,0.1]]}'), parseConfig],
  ["checkpoint", stored("runs-v1/xz1knfvew4/checkpoint.bin").subarray(0, -32), readSealed],
])("an edited %s gives a result or one of our errors", async (_, file, read) => {
  await read(file);
  let refused = 0;
  const property = fc.asyncProperty(mutants(file), async (bytes) => {
    try {
      await read(bytes);
    } catch (error) {
      if (!(error instanceof BimacroError)) throw error;
      refused++;
    }
  });
  await fc.assert(property, { seed: 9, numRuns: 1000 });
  expect(refused).toBeGreaterThan(300);
});
