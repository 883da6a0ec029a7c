import { cpSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { encodeValues } from "../../src/io/units/encode.js";
import { WIDE_UNITS } from "../../src/support/units.js";
import { sample, workspace } from "../shell.js";
import { babble } from "../texts.js";

const VALUES = Uint32Array.from(babble(700), (byte, at) => 0x4e00 + byte * 3 + (at % 97 === 0 ? at : 0));
const fileOf = (values, unit) => Buffer.concat([...encodeValues(values, unit)]);

test.each(WIDE_UNITS)("%s: the commands that read a scheme follow its unit", (unit) => {
  const { json, ok, read, fails } = workspace({ text: fileOf(VALUES, unit) });
  const { size, length } = json(`search text --unit ${unit} --steps 300 --threads 1 --no-bound -o scheme`);
  expect({ length, ...JSON.parse(read("scheme")) }).toMatchObject({ version: 2, unit, length: 700, size });
  expect(json("verify scheme text")).toMatchObject({ valid: true, unit });
  expect(json("best text")).toMatchObject({ size, unit });
  ok("convert scheme --to tsv --model terminated -o table");
  for (const file of ["scheme", "table"]) expect(ok(`decode ${file}`).bytes).toEqual(fileOf(VALUES, unit));
  expect(ok("extract scheme 690: 3:5").bytes).toEqual(
    fileOf(Uint32Array.of(...VALUES.subarray(690), VALUES[3], VALUES[4]), unit),
  );
  expect(ok("show scheme").stdout).toContain(`for 700 ${unit === "char" ? "characters" : "numbers"}`);
  fails("convert scheme --to satcomp", 2, /only schemes of bytes/);
  fails(
    "search text --start scheme",
    1,
    new RegExp(`it is in the unit ${unit}, and this one is read in the unit byte`),
  );
});

test("joining, a prefix and the reverse count symbols, also for best and resume", () => {
  const { json, ok } = workspace({ a: "10 20 30", b: "40 10 20 30 50 oops" });
  const shape = "a b --join --prefix 7 --reverse";
  const { run } = json(`search ${shape} --unit number --steps 10 --threads 1 -o scheme`);
  expect(ok("decode scheme").stdout).toBe("30\n20\n10\n40\n30\n20\n10\n");
  expect(json(`verify scheme ${shape}`).valid).toBe(true);
  expect(json(`best ${shape}`).run).toBe(run);
  expect(json(`resume ${run} --steps 20`)).toMatchObject({ length: 7, size: 5 });
  expect(json("measure --unit number --text 1 --text 2 --join")[0].length).toBe(2);
});

test("a file of u32 and its bytes have one hash, and their runs are told apart", () => {
  const { json, fails } = workspace({ text: fileOf(VALUES, "u32") });
  const search = (unit) => json(`search text --unit ${unit} --steps 10 --threads 1 --no-bound`).run;
  const [wide, narrow] = [search("u32"), search("u16")];
  fails("best text", 2, /several units; name one: u16 or u32/);
  fails("best text --unit byte", 1, /no run/);
  const bytes = search("byte");
  expect(json("best text")).toMatchObject({ run: bytes, warnings: [] });
  expect(json("best text --unit u32")).toMatchObject({ run: wide, warnings: [] });
  expect(json("best text --unit u16").run).toBe(narrow);
});

test("each line is a text in the unit, and a fault names its line", () => {
  const { json, fails } = workspace({
    list: "\ufeff[\r\n[7, 300, 7, 300],\r\n \r\n5 5 5\r\n]",
    words: "ääb\n😀😀😀\n",
    bad: "1\n\n2 x",
  });
  expect(json("solve list --lines --unit number")).toMatchObject([
    { line: 2, text: "7 300 7 300", length: 4, size: 3 },
    { line: 4, text: "5 5 5", length: 3, size: 2 },
  ]);
  expect(json("measure words --lines --unit char --reverse --prefix 3")).toMatchObject([
    { text: "bää", sigma: 2 },
    { length: 3, z: 2 },
  ]);
  fails("bound bad --lines --unit number", 1, /bad: line 3: "x"/);
  fails("measure list --lines --unit u16", 2, /has no lines/);
});

test("no file is guessed to be in a unit, and FASTA has none", () => {
  const { json, fails } = workspace({ numbers: "10 20 10 20\n30\n" });
  expect(json("measure numbers")[0].length).toBe(15);
  fails("measure numbers --unit u16 --fasta", 2, /FASTA are bytes/);
  fails("compress numbers --unit number", 2, /unknown option/);
});

test("characters that steer a terminal are shown as escapes", () => {
  const { stdout } = workspace().ok(["solve", "--unit", "char", "--text", "\x9b\u202eä"]);
  expect(stdout).toMatch(/"\\x9b"\n.*"\\u202e"\n.*"ä"\n/);
});

test("a bound, an attractor, a sweep, a tuning and a report take a unit", () => {
  const { json, ok, read } = workspace({ text: fileOf(VALUES, "number") });
  const { lowerBound } = json("bound text --unit number --time 1 -o proof");
  expect(json("verify proof text")).toMatchObject({ lowerBound, unit: "number" });
  expect(json("attractor text --unit number --time 1").length).toBe(700);
  const { run, runs } = json("sweep text --unit number --seeds 1..2 --steps 200 --threads 1");
  expect(runs[0].size).toBeGreaterThanOrEqual(lowerBound);
  ok(`report ${run} -o page.html`);
  expect(read("page.html")).toContain("the best scheme");
  ok("tune text --unit number --time 1 --run-time 0.02 --threads 1 -o tuned.toml");
});

test.each(["scheme-v2.json", "scheme-v3.tsv", "grammar-v2.json", "certificate-v3.json"])(
  "the frozen %s opens",
  (name) => {
    const { json, ok } = workspace();
    expect(json(["verify", sample(`units/${name}`), sample("units/text")])).toMatchObject({
      valid: true,
      unit: "number",
    });
    if (!name.startsWith("certificate"))
      expect(ok(["decode", sample(`units/${name}`)]).stdout).toBe(
        readFileSync(sample("units/text"), "utf8").replaceAll(" ", "\n"),
      );
  },
);

test("the frozen run on numbers from a pipe goes on", () => {
  const { json, path, read } = workspace();
  cpSync(sample("units/runs-v2"), path("runs"), { recursive: true });
  expect(json("resume numbers --runs runs --steps 400")).toMatchObject({ length: 300, steps: 400 });
  expect(JSON.parse(read("runs/numbers/best.json")).unit).toBe("number");
});

test("files of bytes keep their versions", () => {
  const { json, ok, read } = workspace({ text: "abababb" });
  const { run } = json("search text --unit byte --steps 10 -o scheme");
  ok("grammar text -o grammar");
  for (const file of ["scheme", "grammar", `bimacro-runs/${run}/run.json`]) {
    expect(JSON.parse(read(file)).version).toBe(1);
    expect(read(file)).not.toContain("unit");
  }
});
