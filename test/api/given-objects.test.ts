import fs, { existsSync, readFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { expect, onTestFinished, test, vi } from "vitest";
import {
  attractor,
  compress,
  convertModel,
  decode,
  expand,
  grammar,
  listPhrases,
  parse,
  readCertificate,
  search,
  verify,
  verifyCertificate,
  writeCertificate,
  writeGrammar,
  writeScheme,
} from "../../src/index.js";
import { storedSchemeSection } from "../../src/report/search-page.js";
import { recoverText } from "../../src/runs/recover-text.js";
import { sha256Of } from "../../src/scheme/digest.js";
import { sample, workspace } from "../shell.js";
import { bytes } from "../texts.js";

const TEXT = bytes("aaaaaaaa");
const failsWith = (code, work) => expect((async () => work())()).rejects.toMatchObject({ code });

const certificate = {
  model: "classic",
  length: 8,
  sha256: sha256Of(TEXT),
  lowerBound: 2,
  method: "hitting-set",
  scale: 1,
  substrings: Int32Array.of(0, 8, 1),
};
const withTree = (tree) => ({
  method: "escape-cuts",
  scale: 2 ** 20,
  substrings: new Int32Array(),
  tree: { sets: [[0]], pinned: [], nodes: [{ weights: [0, 2 ** 20] }], ...tree },
});

test.each([
  ["a negative scale", { scale: -1, lowerBound: 3 }],
  ["a scale of 0", { scale: 0 }],
  ["fractions", { substrings: [0, 1.5, 1] }],
  ["fractions in a typed array", { substrings: Float64Array.of(0, 8, 0.5) }],
  ["half a substring", { substrings: Int32Array.of(0, 8) }],
  ["no substrings", { substrings: undefined }],
  ["a bound that is no number", { lowerBound: Number.NaN }],
  ["an unknown model", { model: "other" }],
  ["an unknown method", { method: "branching" }],
  ["a tree that its method has no use for", { tree: withTree({}).tree }],
  ["a set of holes", withTree({ sets: [new Array(1)] })],
  ["a node that is null", withTree({ nodes: [null] })],
])("a certificate with %s is neither accepted nor written", async (_, change) => {
  const file = workspace().path("out");
  await failsWith("INVALID_CERTIFICATE", () => verifyCertificate({ ...certificate, ...change }, TEXT));
  await failsWith("INVALID_CERTIFICATE", () => writeCertificate(file, { ...certificate, ...change }));
  expect(existsSync(file)).toBe(false);
});

test("a sound certificate passes with a plain list and keys of its own, and is written as it was read", async () => {
  verifyCertificate({ ...certificate, substrings: [0, 8, 1], note: "mine" }, TEXT);
  const file = workspace().path("out");
  for (const name of ["certificate-v1.json", "certificate-v2.json"]) {
    await writeCertificate(file, await readCertificate(sample(name)), { force: true });
    expect(JSON.parse(readFileSync(file, "utf8"))).toEqual(JSON.parse(readFileSync(sample(name), "utf8")));
  }
});

const run = (length) => ({ kind: "rlslp", length, size: 2, rules: Int32Array.of(0, 97, 0, 0, 2, 0, length, 0) });

test.each([
  ["nothing", null],
  ["an unknown kind", { ...run(8), kind: "other" }],
  ["a size that its rules lack", { ...run(8), size: 2_000_000_000 }],
  ["a fraction for a byte", { ...run(8), rules: [0, 97.5, 0, 0, 2, 0, 8, 0] }],
  ["a wrong hash", { ...run(8), sha256: 5 }],
])("a grammar of %s is neither expanded nor written", async (_, given) => {
  await failsWith("INVALID_GRAMMAR", () => expand(given));
  await failsWith("INVALID_GRAMMAR", () => writeGrammar(workspace().path("out"), given));
});

const letters = (length) => ({
  model: "classic",
  length,
  size: 2,
  starts: Int32Array.of(0, 1, length),
  sources: Int32Array.of(-1, 0),
  symbols: Uint8Array.of(97, 0),
});

const WITH_TEXT = {
  verify: (scheme) => verify(scheme, TEXT),
  search: (start) => search(TEXT, { start, steps: 1, threads: 1 }),
  attractor: (scheme) => attractor(TEXT, { scheme, threads: 1 }),
  compress: (scheme) => compress(TEXT, { scheme }),
  parse: (order) => parse(TEXT, "ordered", { order }),
};
const DECODING = {
  decode,
  "verify alone": (scheme, options) => verify(scheme, undefined, options),
  convertModel: (scheme, options) => convertModel(scheme, "terminated", options),
  writeScheme: (scheme, options) => writeScheme(workspace().path("out"), scheme, options),
};

test.each(Object.entries({ ...WITH_TEXT, ...DECODING, listPhrases }))("%s checks a scheme", async (_, use) => {
  const empty = { ...letters(0), size: 0, starts: Int32Array.of(0), sources: new Int32Array(), symbols: bytes("") };
  await failsWith("INVALID_SCHEME", () => use({ ...letters(8), sources: Int32Array.of(-1, 5) }));
  await failsWith("INVALID_SCHEME", () => use({ ...empty, length: null }));
});

test.each(Object.entries(WITH_TEXT))("%s does not decode a long scheme of another text", (_, use) =>
  failsWith("WRONG_TEXT", () => use(letters(2e9))),
);

function withFreeMemory(bytes) {
  const read = fs.readFileSync;
  const spy = vi.spyOn(fs, "readFileSync");
  spy.mockImplementation((path, ...rest) =>
    path === "/proc/meminfo" ? `MemAvailable: ${bytes / 1024} kB` : read(path, ...rest),
  );
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
}

test.each(Object.entries({ ...DECODING, expand: (_, options) => expand(run(1e9), options) }))(
  "%s keeps to the memory that is allowed, or else free",
  async (_, use) => {
    await failsWith("OUT_OF_MEMORY", () => use(letters(2e9), { memory: 2 ** 29 }));
    withFreeMemory(2 ** 29);
    await failsWith("OUT_OF_MEMORY", () => use(letters(2e9)));
  },
);

test("decode and expand can still be given to map", async () => {
  expect([letters(8), letters(8)].map(decode)).toEqual([TEXT, TEXT]);
  expect([run(8), (await grammar(TEXT)).grammar].map(expand)).toEqual([TEXT, TEXT]);
});

const LONG_FILE =
  '{"format":"bimacro-scheme","version":1,"model":"classic","length":2000000000,"size":2,"phrases":[[-1,97],[0,1999999999]]}';

test.each(["verify", "decode", "show", "convert"])("the command %s keeps to --memory", (command) => {
  workspace({ long: LONG_FILE }).fails(
    `${command} long --memory 2G`,
    1,
    /2,000,000,000 bytes needs about .* in all, and --memory allows 2\.0 GiB/,
  );
});

test("nor is a run's stored scheme decoded past the memory", async () => {
  const { dir, path } = workspace({ "best.json": LONG_FILE });
  const folder = { id: "run", path: dir, file: path, has: (name) => existsSync(path(name)), list: () => ["best.json"] };
  const input = { name: "gone", length: 2e9, sha256: certificate.sha256 };
  await failsWith("OUT_OF_MEMORY", () => recoverText(folder, input, dir, 2 ** 29));
  withFreeMemory(2 ** 29);
  expect(JSON.stringify(storedSchemeSection(folder, "best.json", "The scheme"))).toContain("too large for the free");
});
