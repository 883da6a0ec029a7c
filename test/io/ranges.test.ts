import { expect, test } from "vitest";
import { parseRanges } from "../../src/io/range-list.js";
import { parseRange } from "../../src/io/ranges.js";
import { schemeFile } from "../oracles.js";
import { workspace } from "../shell.js";

const listed = (list) => parseRanges(Buffer.from(list)).map(({ from, to = "" }) => `${from}:${to}`);

test.each([
  ...[
    "1000:2000",
    " 1000 : 2000 ",
    "1,000:2,000",
    "1_000..2e3",
    "1000-2000",
    "1000 – 2000",
    "1000\t2000",
    "1000, 2000",
    "1000 ,2000",
    "1,000 2,000",
    "1000,2000",
    "1000.0,2000.0",
    "1\u00a0000;2\u00a0000",
    '"1000;2000"',
    '"1,000","2,000",""',
    "1000:2000;",
  ].map((typed) => [typed, { from: 1000, to: 2000 }]),
  ["7:", { from: 7, to: undefined }],
  ["7..,", { from: 7, to: undefined }],
  [":7", { from: 0, to: 7 }],
])("the range %j is read", (typed, range) => expect(parseRange(typed)).toMatchObject(range));

test.each(["\t", " ", ",", ";", "|", ":"])("%j parts two ends that look like one number with thousands", (gap) => {
  const rows = `0${gap}100\n100${gap}110\n`;
  for (const list of [rows, `from${gap}to\n${rows}`]) expect(listed(list)).toEqual(["0:100", "100:110"]);
});

test.each([
  "0,2\n,\n4,6\n",
  "0;2\n;\n4;6\n",
  '"0","2"\n"",""\n"4","6"\n',
  "0,2,\n4,6,,\n",
  "from,to\n0,2\n4,6\n",
  "from,to\n0,2\nfrom,to\n4,6\n",
  "sep=;\nWanted from 2024;;\n;;\nStart (byte);End (byte);\n0;2;\n4;6;\n",
  "to\tfrom\n2\t0\n6\t4\n",
  ',name,start_offset,end_offset\n0,"a, #1",0,2\n1,b: c,4,6\n',
  'note,from,to\n"two\nlines",0,2\n5" disk,4,6\n',
  "range\n0:2\n4:6\n",
  "#####\n#9,10\n#from,to\n0,2 # first\n4:6#second\n",
])("the list %j holds 0:2 and 4:6", (list) => expect(listed(list)).toEqual(["0:2", "4:6"]));

test.each([
  ...["10,", ",20", "10;", '10,""', "10-", '"1,500",', "1,500;", "\t1,500"].map((row) => [row, "lacks an end"]),
  ...["10,#N/A", "#N/A,2", "#N/A,#N/A", "10:#REF!", "#WERT!;2", "####,2"].map((row) => [row, 'not "#']),
  ...["#N/A", "-200", "1,2,3", ",10,20", "10,,20"].map((row) => [row, "is no range"]),
  ["1.000:2.000", "may mark thousands or decimals"],
  ["100 -200", 'not "-200"'],
  ["0,1.23457E+06", "may have been rounded"],
])("the row %j is an error that names its line", (row, cause) => {
  expect(() => listed(`0,2\n${row}\n`)).toThrow(new RegExp(`^line 2: .*${cause}`));
  expect(() => listed(`${row}\n0,2\n`)).toThrow(/^line 1: /);
});

test.each([
  ["start,length\n1,2\n", /^line 1: .* no header that names the columns from and to/],
  ["#N/A,2\nfrom,to\n0,2\n", /^line 1: /],
  ["name,from,to\na,1,2\nTotal,1,2\n", /^line 3: .* totals/],
  ['name,from,to\n"a,1,2\nb,3,4\n', /^line 2: a quoted cell is never closed/],
  ["name,from,to\na,1,\n", /^line 2: .* lacks an end/],
  ["name,from,to\na,1,000,2,000\n", /^line 2: .* more cells than the header/],
])("the table %j is refused", (list, message) => expect(() => listed(list)).toThrow(message));

test("extract adds up its lists, and says once how it counts a range with a dash", () => {
  const scheme = schemeFile(
    "classic",
    [..."abcdef"].map((letter) => [-1, letter.charCodeAt(0)]),
  );
  const { ok } = workspace({ scheme, p: "0,2\n", q: "4,6\n", dashes: "1-3\n4-5\n" });
  expect(ok("extract scheme --ranges p --ranges q")).toMatchObject({ stdout: "abef", stderr: "" });
  const note = /^bimacro: 1-3 is read as 1:3, which counts from 0[^\n]* write 0:3\n$/;
  for (const ranges of ["1-3 4-5", "--ranges dashes"])
    expect(ok(`extract scheme ${ranges}`)).toMatchObject({ stdout: "bce", stderr: expect.stringMatching(note) });
});
