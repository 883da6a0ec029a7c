import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { FLAGS } from "../../src/cli/commands/sweep.js";
import { valueOfFlag } from "../../src/cli/repeated-flags.js";
import { workspace } from "../shell.js";

test.each([
  ["seeds", ["1..3", "7"], "1..3,7"],
  ["ladder", ["0.1,0.2", "0.3"], "0.1,0.2,0.3"],
  ["time", ["5", "10"], "10"],
  ["start", ["lz77", "scheme.json"], "scheme.json"],
  ["output", ["a", "a"], "a"],
])("--%s given as %j is %s", (key, values, value) => expect(valueOfFlag(key, FLAGS[key], values)).toBe(value));

test("the lists of measure add up", () => {
  const [measures] = workspace().json("measure --text abab --only z --only r,z");
  expect(measures).toMatchObject({ z: 3, r: 3 });
});

test.each([
  "generate fibonacci 5 -o a --output=b",
  "generate copies 2 --base a --base b",
  "search --text ab --config a --config b",
  "search --text ab --start a --start lz77",
  "compress --text ab --scheme a --scheme b",
  "measure --text ab --csv a --csv",
  "runs --runs a --runs b",
])("%s is refused", (command) => {
  const { fails, dir } = workspace();
  fails(command, 2, /is given twice, with "a" and with/);
  expect(readdirSync(dir)).toEqual([]);
});

test.each(["measure --text ab --prefix 1.000", "compress --text ab --window 32.768"])("%s is ambiguous", (command) =>
  workspace().fails(command, 2, /may mark thousands or decimals/),
);
