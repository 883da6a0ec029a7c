import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { certificateFromJson } from "../../src/bound/certificate-json.js";
import { IndexedText } from "../../src/engine/text/indexed-text.js";
import { BimacroError, decode, readScheme, verifyCertificate } from "../../src/index.js";
import { decodeCheckpoint } from "../../src/runs/checkpoint-reader.js";
import { digestOf, sha256Of } from "../../src/scheme/digest.js";
import { bruteForceSize } from "../oracles.js";
import { sample } from "../shell.js";
import { bytes } from "../texts.js";

/** Files that stay well formed and have wrong numbers, so that they reach the checks behind the readers. */

const CAP = { milliseconds: 10_000, bytes: 2 ** 29 };
const anyNumber = fc.oneof(
  fc.integer({ min: -2, max: 12 }),
  fc.constantFrom(2 ** 20, 2 ** 24, 30_000, 2e9, 2 ** 31 - 1, -(2 ** 31), 2 ** 53 - 1),
);
const anyEdits = fc.array(fc.tuple(fc.noBias(fc.nat()), anyNumber), { minLength: 1, maxLength: 3 });

/** Replaces some of the numbers in a line of JSON. */
function edited(json, edits) {
  const parts = json.split(/(?<=[:,[])(-?\d+)(?=[,\]}])/);
  for (const [at, value] of edits) parts[2 * (at % (parts.length >> 1)) + 1] = value;
  return parts.join("");
}

/** Each input gives a result or one of our errors, within the caps. Returns how many gave a result. */
function fuzz(inputs, numRuns, check) {
  let accepted = 0;
  const peak = () => 1024 * process.resourceUsage().maxRSS;
  const property = fc.property(inputs, (input) => {
    const [began, before] = [performance.now(), peak()];
    try {
      check(input);
      accepted++;
    } catch (error) {
      if (!(error instanceof BimacroError)) throw error;
    }
    expect(performance.now() - began).toBeLessThan(CAP.milliseconds);
    expect(peak() - before).toBeLessThan(CAP.bytes);
  });
  fc.assert(property, { seed: 7, numRuns });
  return accepted;
}

const WORD = bytes("abaababa");
const LEAF = { weights: [0, 2 ** 20, 1, 2 ** 19] };

test.each([
  {
    method: "hitting-set",
    scale: 2,
    substrings: [
      [1, 3, 2],
      [3, 4, 1],
    ],
  },
  {
    method: "branch-and-cut",
    scale: 2 ** 20,
    sets: [
      [1, 4, 6],
      [0, 2, 3, 5, 7],
    ],
    pinned: [3, 4],
    nodes: [{ stretch: [0, 3] }, { source: [3, 0] }, LEAF, LEAF, LEAF],
    substrings: [],
  },
])("a certificate by $method with other numbers proves nothing false, within the caps", (fields) => {
  const header = { format: "bimacro-certificate", version: 2, model: "classic", length: 8, sha256: sha256Of(WORD) };
  const size = bruteForceSize(WORD, "classic");
  const accepted = fuzz(fc.tuple(anyEdits, fc.constantFrom(1, size + 1)), 200, ([edits, lowerBound]) => {
    const file = JSON.stringify({ ...header, lowerBound, ...JSON.parse(edited(JSON.stringify(fields), edits)) });
    verifyCertificate(certificateFromJson(file), WORD);
    expect(lowerBound).toBe(1);
  });
  expect(accepted).toBeGreaterThan(5);
});

async function storedRun(folder) {
  const best = await readScheme(sample(`${folder}/best.json`));
  const text = new IndexedText(decode(best));
  const file = readFileSync(sample(`${folder}/checkpoint.bin`));
  const lineEnd = file.indexOf("\n") + 1;
  const read = (header, columns) => {
    const pieces = [Buffer.from(header), columns];
    return decodeCheckpoint(Buffer.concat([...pieces, digestOf(pieces)]), text);
  };
  return { header: file.toString("utf8", 0, lineEnd), columns: file.subarray(lineEnd, -32), read };
}

test.each(["runs-v1/xz1knfvew4", "runs-v2/kernel", "runs-v3/tokens"])(
  "the checkpoint of %s with other numbers is read or refused, within the caps",
  async (folder) => {
    const { header, columns, read } = await storedRun(folder);
    const accepted = fuzz(fc.tuple(anyEdits, fc.boolean()), 100, ([edits, inHeader]) => {
      const changed = Buffer.from(columns);
      for (const [at, value] of inHeader ? [] : edits) changed.writeInt32LE(value | 0, 4 * (at % (columns.length / 4)));
      read(inHeader ? edited(header, edits) : header, changed);
    });
    expect(accepted).toBeGreaterThan(5);
  },
);

test("a checkpoint's kernel may have no wider margin than a search gives it", async () => {
  const { header, columns, read } = await storedRun("runs-v2/kernel");
  const wide = header.replace(/"margin":\d+,"long":\d+/, '"margin":100000,"long":200002');
  expect(() => read(wide, columns)).toThrow(/margin is too wide/);
});
