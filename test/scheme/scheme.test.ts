import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { lzrr } from "../../src/parse/lzrr.js";
import { depthsOf } from "../../src/scheme/depths.js";
import { fillDepths } from "../../src/scheme/follow-copies.js";
import { schemeFromJson, schemeToJson } from "../../src/scheme/json.js";
import { listPhrases } from "../../src/scheme/scheme.js";
import { certify, decode, verify } from "../../src/scheme/validate.js";
import { buildIndex } from "../../src/suffix/build.js";
import { failure, naiveDecode, naiveForest, pathUp, schemeFile, schemeFrom } from "../oracles.js";
import { sample } from "../shell.js";
import { anyModel, anyText, bytes, latin } from "../texts.js";

const ABABAB = [
  [2, 4],
  [-1, 97],
  [-1, 98],
];
const toJson = (scheme) => Buffer.concat([...schemeToJson(scheme)].map((piece) => Buffer.from(piece)));

/** Any phrases that are in range, with cycles or without. */
const anyScheme = fc
  .tuple(
    anyModel,
    fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constant(0), fc.nat(4), fc.nat(70)), fc.nat(255)), {
      minLength: 1,
      maxLength: 12,
    }),
  )
  .map(([model, drawn]) => {
    const length = drawn.reduce(
      (sum, [, copied]) => sum + (model === "classic" ? copied || 1 : copied + 1),
      model === "classic" ? 0 : -1,
    );
    const phrase = ([from, copied, byte], at) => {
      const source = copied === 0 ? -1 : from % (length - copied + 1);
      return model === "classic" ? [source, copied || byte] : [source, copied, at === drawn.length - 1 ? -1 : byte];
    };
    return schemeFrom(model, drawn.map(phrase));
  });

test("decoding and depths agree with a walk from every position", () => {
  const seen = { valid: 0, cyclic: 0 };
  fc.assert(
    fc.property(anyScheme, (scheme) => {
      const text = naiveDecode(scheme);
      seen[text ? "valid" : "cyclic"]++;
      if (text === undefined) return void expect(() => decode(scheme)).toThrow(/copy from each other/);
      expect([...decode(scheme)]).toEqual(text);
      const { parents } = naiveForest(scheme);
      const depths = new Int32Array(parents.length).fill(7);
      fillDepths(scheme, depths);
      expect([...depths]).toEqual(parents.map((_, at) => pathUp(parents, at).length - 1));
    }),
    { numRuns: 1500 },
  );
  expect(Math.min(seen.valid, seen.cyclic)).toBeGreaterThan(200);
});

test("a position may have hundreds of children", () => {
  const star = (tip) => schemeFrom("classic", [tip, ...Array.from({ length: 600 }, () => [0, 1])]);
  expect(latin(decode(star([-1, 97])))).toBe("a".repeat(601));
  expect(() => decode(star([600, 1]))).toThrow(/positions 0 → 600 → 0/);
});

test("a chain of a million copies needs no stack", () => {
  const scheme = schemeFrom("classic", [
    [1, 1_000_000],
    [-1, 7],
  ]);
  expect(decode(scheme).find((byte) => byte !== 7)).toBeUndefined();
  expect(depthsOf(scheme, 3)).toMatchObject({ deepest: 1_000_000, chain: [0, 1, 2], root: 1_000_000 });
});

test("a file is JSON with the phrases of the scheme, and reads back", () => {
  fc.assert(
    fc.property(anyText, anyModel, (text, model) => {
      const scheme = certify(lzrr(buildIndex(text), model), text);
      expect(JSON.parse(String(toJson(scheme)))).toMatchObject({
        model,
        length: text.length,
        phrases: listPhrases(scheme),
      });
      expect(schemeFromJson(toJson(scheme))).toEqual(scheme);
    }),
  );
});

test("the frozen samples of version 1 open", () => {
  expect(latin(decode(schemeFromJson(readFileSync(sample("scheme-v1-classic.json")))))).toBe("ababab");
  expect(latin(decode(schemeFromJson(readFileSync(sample("scheme-v1-terminated.json")))))).toBe(
    "abaababaabaababaababa",
  );
});

test("spacing, key order, encoding and number style make no difference", () => {
  const plain = schemeFile("classic", ABABAB);
  const { phrases, ...rest } = JSON.parse(plain);
  const spaced = JSON.stringify({ phrases, ...rest }, null, "\t").replaceAll("\n", "\r\n");
  const utf16 = Buffer.from(`\uFEFF${spaced}`, "utf16le");
  const floats = plain.replace("[2,4]", "[2.0 , 0.4e1]");
  for (const file of [spaced, `\uFEFF${plain}`, utf16, Buffer.from(utf16).swap16(), utf16.subarray(2), floats]) {
    expect(schemeFromJson(file)).toEqual(schemeFromJson(plain));
  }
});

describe("a bad file is refused with its cause", () => {
  const classic = (phrases, fields = {}) => schemeFile("classic", phrases, fields);
  test.each([
    ["", "BAD_FORMAT", /empty/],
    ["{hello", "BAD_FORMAT", /not valid JSON/],
    ["[]", "BAD_FORMAT", /not a bimacro-scheme/],
    [classic(ABABAB).slice(0, -6), "BAD_FORMAT", /cut short/],
    [classic(ABABAB, { version: 3, phrases: [{}] }), "NEWER_VERSION", /version 3/],
    [classic(ABABAB, { sha265: "" }), "BAD_FORMAT", /"sha265".*nearest is "sha256"/],
    [classic(ABABAB, { model: undefined }), "BAD_FORMAT", /"model" is missing/],
    [classic(ABABAB, { size: 4 }), "INVALID_SCHEME", /"size" is 4/],
    [classic(ABABAB, { length: 7 }), "INVALID_SCHEME", /cover 6 bytes/],
    [classic(ABABAB, { sha256: "0".repeat(64) }), "WRONG_TEXT", /sha256/],
    [classic([[2, 4.5]], { length: 4 }), "BAD_FORMAT", /entry 0.*whole number/],
    [
      classic([
        [-1, 97],
        [0, 1, 2],
      ]),
      "BAD_FORMAT",
      /entry 1/,
    ],
    [
      classic([
        [3, 4],
        [-1, 97],
        [-1, 98],
      ]),
      "INVALID_SCHEME",
      /phrase 0 is out of range/,
    ],
    [classic([[-2, 1]]), "INVALID_SCHEME", /out of range/],
    [classic([[0, 0]]), "INVALID_SCHEME", /length 0/],
    [classic([[-1, 256]]), "INVALID_SCHEME", /256 for a byte/],
    [
      classic(
        [
          [0, 2e9],
          [0, 2e9],
        ],
        { length: 1 },
      ),
      "INVALID_SCHEME",
      /more than 2,000,000,000/,
    ],
    [
      classic([
        [2, 2],
        [0, 2],
      ]),
      "INVALID_SCHEME",
      /positions (0 → 2 → 0|2 → 0 → 2).*phrases 0, 1/,
    ],
    [schemeFile("terminated", [[-1, 0, 97]]), "INVALID_SCHEME", /end marker/],
    [
      schemeFile(
        "terminated",
        [
          [-1, 0, 97],
          [1, 2, -1],
        ],
        { length: 3 },
      ),
      "INVALID_SCHEME",
      /cycle/,
    ],
    [
      schemeFile("terminated", [
        [-1, 0, 97],
        [2, 2, -1],
      ]),
      "INVALID_SCHEME",
      /out of range/,
    ],
  ])("%#: %s", (file, code, message) => {
    const error = failure(() => decode(schemeFromJson(file)));
    expect(error?.code).toBe(code);
    expect(error.message).toMatch(message);
  });
});

test("a scheme is refused for every text but its own", () => {
  const scheme = schemeFrom("classic", ABABAB);
  expect(failure(() => verify(scheme, "ababab"))).toBeUndefined();
  for (const other of ["ababa", "bbabab", "cdcdcd", ""])
    expect(failure(() => verify(scheme, bytes(other)))?.code).toBe("WRONG_TEXT");
  expect(failure(() => verify({ phrases: ABABAB }))?.code).toBe("INVALID_SCHEME");
});
