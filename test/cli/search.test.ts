import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { schemeFile } from "../oracles.js";
import { sample, until, workspace } from "../shell.js";
import { babble, latin, randomBytes } from "../texts.js";

const TEXT = babble(3000);

test("search, verify and decode go round, through a file and through pipes", () => {
  const { ok, json, read } = workspace({ text: TEXT });
  const result = json("search text --steps 3000 -o scheme.json");
  expect(Object.keys(result)).toEqual(
    expect.arrayContaining(
      "run model length size lowerBound optimal twoApproximation lz77 seed steps seconds stop".split(" "),
    ),
  );
  expect(read("bimacro-runs", result.run, "best.json")).toBe(read("scheme.json"));
  expect(json("verify scheme.json text")).toMatchObject({ model: "classic", size: result.size });
  const piped = ok("search - --steps 3000 --threads 1 --no-save -o -", { input: TEXT });
  expect([piped.stdout, piped.stderr]).toEqual([read("scheme.json"), ""]);
  expect(ok("decode -", { input: piped.bytes }).stdout).toBe(latin(TEXT));
});

test("the summary names the size, the gain, the bound and the scheme's place", () => {
  const { ok } = workspace();
  const { stdout } = ok("search --text abaababaabaababaababa --model terminated");
  expect(stdout).toMatch(
    /3 phrases for 21 bytes \(terminated model\)\n.*LZ77 +7 .*57.1% smaller.*\n.*bound +3 .*optimal/,
  );
  expect(stdout).toMatch(/scheme +bimacro-runs\/\w{10}\/best.json/);
});

test("--explain prints each choice with its reason and then the times, as JSON and the report have them", () => {
  const { ok, read } = workspace({ text: TEXT });
  const topics = ["kernel", "time", "starts", "chains", "temperatures", "provers", "forest"];
  const lines = ok("search text --steps 500 --explain").stdout.split("\n");
  expect(lines.slice(0, 9).map((line) => /^([a-z ]+?) {2,}\S.*\S$|^(text):/.exec(line).slice(1).join(""))).toEqual([
    ...topics,
    "time spent",
    "text",
  ]);
  const { stdout, stderr } = ok("search text --steps 500 --explain --json");
  const { plan, run, seconds } = JSON.parse(stdout);
  for (const topic of topics) expect(stderr).toContain(`${plan[topic].choice}: ${plan[topic].reason}`);
  expect(Object.values(plan.seconds).reduce((sum, each) => sum + each)).toBeCloseTo(seconds, 0);
  ok(`report ${run} -o page`);
  expect(read("page")).toContain(plan.chains.reason);
});

test("a start file brings its model", () => {
  const { json } = workspace();
  const result = json([
    "search",
    "--text",
    "abaababaabaababaababa",
    "--start",
    sample("scheme-v1-terminated.json"),
    "--no-save",
  ]);
  expect(result).toMatchObject({ model: "terminated", start: { name: "scheme", size: 4 }, size: 3, run: null });
});

test("Ctrl-C saves the best scheme and exits 130", async () => {
  const { start, path, json } = workspace({ text: babble(50_000) });
  mkdirSync(path("runs"));
  const { child, ended } = start("search text --time 1h --runs runs -o out.json --json");
  await until(() => readdirSync(path("runs")).some((run) => existsSync(path("runs", run, "best.json"))));
  child.kill("SIGINT");
  const { status, stdout } = await ended;
  expect([status, JSON.parse(stdout).stop]).toEqual([130, "interrupted"]);
  expect(json("verify out.json text").size).toBe(JSON.parse(stdout).size);
});

test("faults get one line and the right status, and write nothing", () => {
  const { fails, dir, read } = workspace({
    text: "abab",
    taken: "mine",
    cyclic: schemeFile("classic", [
      [2, 2],
      [0, 2],
    ]),
  });
  fails("search missing", 1, /cannot read missing: no such file/);
  fails("search .", 1, /it is a folder/);
  fails("search", 2, /name an input/);
  fails("search text --text ab", 2, /not both/);
  fails("search text --tim 3", 2, /unknown option '--tim'.*--time/);
  fails("search text --time 1,5", 2, /--time must be.*with a point/);
  fails("search text --model modern", 2, /classic or terminated/);
  fails("search text -o taken", 1, /taken already exists.*--force/);
  fails("search text -o text --force", 2, /is the input/);
  fails("search text -o nowhere/out", 1, /cannot write nowhere\/out/);
  fails("search text --runs taken", 1, /cannot write the runs folder taken/);
  fails("search text --start cyclic", 1, /cycle/);
  fails("decode cyclic -o out", 1, /cyclic: .*positions \d → \d → \d/);
  fails(["verify", sample("scheme-v1-classic.json"), "text"], 1, /another text/);
  fails("serch text", 2, /unknown command 'serch'.*search/);
  fails(["search", "bad\x1b[2Jname"], 1, /bad\\x1b\[2Jname/);
  expect([readdirSync(dir).sort(), read("taken")]).toEqual([["cyclic", "taken", "text"], "mine"]);
});

test("show lists phrases and the deepest chain, and keeps binary text off the terminal", () => {
  const { ok } = workspace({ binary: randomBytes(2000) });
  const { stdout } = ok(["show", sample("scheme-v1-terminated.json")]);
  expect(stdout).toMatch(/deepest chain: \d+ copies.*→ 11\n/);
  expect(stdout).toMatch(/ 1 +7 +15 +4 {2}"aaba" \+ "a"\n/);
  ok("search binary --steps 10 --no-save -o binary.json");
  expect(ok("show binary.json").stdout).toMatch(/^[\n -~→…]+$/);
});

test("generate adds no line end", () => {
  const { ok, read } = workspace();
  expect(ok("generate fibonacci 6").stdout).toBe("abaababa");
  ok("generate planted --length 300 --symbols 14 --seed 0 -o planted");
  expect(read("planted")).toHaveLength(300);
});
