import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lz77 } from "../../src/parse/lz77.js";
import { lzrr } from "../../src/parse/lzrr.js";
import { convertModel } from "../../src/scheme/convert.js";
import { sha256Of } from "../../src/scheme/digest.js";
import { formatScheme, parseScheme } from "../../src/scheme/formats.js";
import { listPhrases } from "../../src/scheme/scheme.js";
import { verify } from "../../src/scheme/validate.js";
import { buildIndex } from "../../src/suffix/build.js";
import { expectSchemeOf, failure, schemeFrom } from "../oracles.js";
import { sample, workspace } from "../shell.js";
import { anyModel, anyText } from "../texts.js";

const ABABAB = [
  [2, 4],
  [-1, 97],
  [-1, 98],
];
const written = (scheme, format) => Buffer.concat([...formatScheme(scheme, format)].map((piece) => Buffer.from(piece)));

test("the other model holds the same text, in at most one phrase more, or twice as many", () => {
  fc.assert(
    fc.property(anyText, anyModel, (text, model) => {
      const scheme = lzrr(buildIndex(text), model);
      const other = convertModel(scheme, model === "classic" ? "terminated" : "classic");
      expectSchemeOf(other, text);
      expect(other.size).toBeLessThanOrEqual(model === "classic" ? scheme.size + 1 : 2 * scheme.size - 1);
    }),
  );
});

test("every format reads back, and is recognised", () => {
  fc.assert(
    fc.property(anyText, anyModel, (text, model) => {
      const scheme = lzrr(buildIndex(text), model);
      for (const format of model === "classic" ? ["json", "tsv", "satcomp", "lzrr"] : ["json", "tsv"]) {
        const read = parseScheme(written(scheme, format), text.length === 0 ? format : undefined);
        expect(read).toEqual(format === "tsv" ? { ...scheme, sha256: sha256Of(text) } : scheme);
      }
    }),
  );
});

test("the other tools' files are as they write them", () => {
  const scheme = schemeFrom("classic", ABABAB);
  expect(written(scheme, "lzrr")).toEqual(
    Buffer.from(BigUint64Array.of(2n, 4n, 97n, 2n ** 64n - 1n, 98n, 2n ** 64n - 1n).buffer),
  );
  expect(String(written(scheme, "satcomp"))).toBe('{"factor_size": 3, "factors": [[2, 4], [-1, 97], [-1, 98]]}\n');
  const solved = JSON.stringify({
    date: "2022",
    algo: "bidirectional-sat",
    file_len: 6,
    factor_size: 3,
    factors: ABABAB,
    time_total: 0.1,
  });
  expect(parseScheme(Buffer.from(solved))).toEqual(scheme);
  expect(parseScheme(Buffer.from(solved.replace("factors", "output").replace("factor_size", "output_size")))).toEqual(
    scheme,
  );
});

test("the frozen TSV of version 1 opens, also after a spreadsheet has been at it", () => {
  const frozen = readFileSync(sample("scheme-v1.tsv"));
  const saved =
    '\uFEFFMy scheme\r\n"Byte";Start;Source;Length;note\r\n;0;2;4.0;x\r\n;;;;\r\n97;4;-1;0\r\n98;5;-1;0\r\n';
  for (const file of [frozen, Buffer.from(saved, "utf16le")]) expect(listPhrases(parseScheme(file))).toEqual(ABABAB);
  expect(failure(() => parseScheme(Buffer.from(String(frozen).replace("version 1", "version 4"))))?.code).toBe(
    "NEWER_VERSION",
  );
  expect(failure(() => parseScheme(Buffer.from(String(frozen).replace("\n5\t", "\n6\t"))))?.message).toMatch(
    /phrase 2 starts at 5/,
  );
});

test("the frozen TSV of version 2 opens, and no TSV of ours can be cut short unnoticed", () => {
  const frozen = readFileSync(sample("scheme-v2.tsv"));
  expect(listPhrases(parseScheme(frozen))).toEqual(ABABAB);
  const text = Buffer.from("abababcabcxyz");
  for (const model of ["classic", "terminated"]) {
    const file = written(lz77(buildIndex(text), model), "tsv");
    for (let end = 0; end < file.length - 2; end++)
      expect(
        failure(() => verify(parseScheme(file.subarray(0, end)))),
        `${end}`,
      ).toBeDefined();
    const withoutLastRow = file.subarray(0, file.lastIndexOf("\n", -2) + 1);
    expect(failure(() => parseScheme(withoutLastRow))?.message).toMatch(/last rows are missing/);
  }
});

test("verify says when a file has no hash to check", () => {
  const { ok, json } = workspace({ old: readFileSync(sample("scheme-v1.tsv")), bare: "start\tsource\tlength\tbyte\n" });
  expect(ok("verify old").stdout).toMatch(/valid.*\nnot checked: /);
  expect(json("verify old").textChecked).toBe(false);
  expect(json("verify old --text ababab").textChecked).toBe(true);
  expect(json(["verify", sample("scheme-v2.tsv")]).textChecked).toBe(true);
  expect(ok("decode bare").stderr).toMatch(/cut short/);
});

test("the command converts through every format, and checks what it reads", () => {
  const { ok, json, fails } = workspace({
    odd: Buffer.alloc(17).fill(1, 8, 9),
    cyclic: '{"factor_size": 2, "factors": [[1, 1], [0, 1]]}',
  });
  expect(ok(["convert", sample("scheme-v1-terminated.json"), "--to", "lzrr", "-o", "a"]).stderr).toMatch(
    /classic.*6 phrases/,
  );
  ok("convert a --from lzrr --to satcomp -o b");
  ok("convert b --to tsv --model terminated -o c");
  ok("convert c -o d");
  expect(json("verify d --text abaababaabaababaababa")).toMatchObject({ model: "terminated", size: 4 });
  fails("convert d --to lzrr --model terminated -o e", 2, /only classic/);
  fails("convert odd", 1, /17 bytes/);
  fails("convert cyclic", 1, /cycle/);
});
