import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { best, resume, search, sweep } from "../../src/index.js";
import { readSeeds } from "../../src/sweep/design.js";
import { until, workspace } from "../shell.js";
import { babble } from "../texts.js";

const TEXTS = [1, 2].map((seed) => ({ name: `text ${seed}`, bytes: babble(2500, seed) }));
const withoutTimes = (runs) => runs.map(({ seconds, secondsToBest, ...run }) => run);

test("each row is what a search with its settings gives, on any number of threads", async () => {
  const { dir } = workspace();
  const options = { seeds: "0..2", steps: 500, grid: { hot: [0.15, 0.4], model: ["classic", "terminated"] } };
  const [one, three] = await Promise.all([
    sweep(TEXTS, { ...options, threads: 1 }),
    sweep(TEXTS, { ...options, threads: 3, runs: dir }),
  ]);
  expect(one.runs).toHaveLength(24);
  expect([withoutTimes(three.runs), three.schemes]).toEqual([withoutTimes(one.runs), one.schemes]);
  for (const { file, variant, seed, size } of [one.runs[4], one.runs[23]]) {
    expect(
      (
        await search(
          TEXTS.find(({ name }) => name === file),
          { ...variant, seed, steps: 500 },
        )
      ).size,
    ).toBe(size);
  }
  const sizes = one.runs
    .slice(0, 3)
    .map(({ size }) => size)
    .sort();
  const hits = sizes.filter((size) => size === sizes[0]).length;
  expect(one.summary[0]).toMatchObject({
    file: "text 1",
    runs: 3,
    best: sizes[0],
    median: sizes[1],
    worst: sizes[2],
    hits,
  });
  expect((await best(TEXTS[1].bytes, { runs: dir, model: "terminated" })).scheme).toEqual(one.schemes[3].scheme);
});

test.each(["SIGINT", "SIGKILL"])("after %s the same command does only the runs that are missing", async (signal) => {
  const { start, json, read, path } = workspace({ text: TEXTS[0].bytes });
  const command = "sweep text --seeds 1-12 --steps 4000 --threads 2";
  mkdirSync(path("bimacro-runs"));
  const { child, ended } = start(command);
  const rowsOf = (run) =>
    existsSync(path("bimacro-runs", run, "rows.jsonl"))
      ? read("bimacro-runs", run, "rows.jsonl").split("\n").slice(1)
      : [];
  const run = await until(() => readdirSync(path("bimacro-runs")).find((each) => rowsOf(each).length >= 2));
  child.kill(signal);
  await ended;
  const before = rowsOf(run);
  expect(before.length).toBeLessThan(12);
  const resumed = json(`${command} -o resumed`);
  const straight = json(`${command} -o straight --no-save`);
  expect([resumed.run, rowsOf(run).length, rowsOf(run).slice(0, before.length)]).toEqual([run, 12, before]);
  expect([withoutTimes(resumed.runs), read("resumed")]).toEqual([withoutTimes(straight.runs), read("straight")]);
});

test("the command prints a table and a way to repeat a run, and its CSV keeps names as text", () => {
  const { ok, read, json, fails } = workspace({ '=cmd,"x"': TEXTS[0].bytes, plain: TEXTS[0].bytes });
  ok([
    "sweep",
    '=cmd,"x"',
    ..."--seeds 3,5 --steps 500 --grid ladder=0.1,0.2;0.3,0.4 --csv rows.csv --summary-csv table.csv".split(" "),
  ]);
  expect(read("rows.csv")).toMatch(
    /^file,seed,size,steps,seconds,.*\n"'=cmd,""x""",3,\d+,500,.*,"ladder=0.1,0.2"\n(.*\n){3}$/,
  );
  expect(read("table.csv").trim().split("\n")).toHaveLength(3);
  const { stdout } = ok("sweep plain --seeds 1..4 --steps 900 --grid exchange=both,none");
  const least = Math.min(...[...stdout.matchAll(/exchange=\w+ +(\d+)/g)].map(([, size]) => Number(size)));
  expect(json(/run: bimacro (.*)/.exec(stdout)[1]).size).toBe(least);
  fails("sweep plain --grid hoot=1", 2, /nearest setting is "hot"/);
  fails("sweep plain plain -o out", 2, /one scheme/);
});

test("the command that repeats a run has the run's own settings, and no time", () => {
  const { ok, read } = workspace({ text: TEXTS[0].bytes });
  const { stdout } = ok("sweep text --seeds 1,2 --steps 300 --time 1000 --ladder 2,3 --grid hot=0.3 -o swept");
  const command = /run: bimacro (.*)/.exec(stdout)[1];
  expect(command).not.toMatch(/--time|--ladder/);
  ok(`${command} -o repeated`);
  expect(read("repeated")).toBe(read("swept"));
});

test("a timed sweep points to its scheme, and prints no command that would give another", () => {
  const { ok } = workspace({ text: "abcabc" });
  const { stdout } = ok("sweep text --seeds 1 --time 1000");
  expect(stdout).toMatch(/best scheme of text: 4 phrases, in \S+\.json\n$/);
  expect(ok("sweep text --seeds 1 --time 1000 --no-save").stdout).toMatch(/was not kept; to keep it, give -o FILE/);
});

test("impossible cells of a grid are passed over with a note, also when the sweep is resumed", async () => {
  const { dir } = workspace();
  const options = { seeds: [1, 2], steps: 50, threads: 1, runs: dir, grid: { hot: [0.1, 0.3], cold: [0.2, 0.05] } };
  const controller = new AbortController();
  const notices = [];
  const onProgress = ({ message, done }) => (message ? notices.push(message) : done === 1 && controller.abort());
  const { run } = await sweep(TEXTS[0], { ...options, signal: controller.signal, onProgress });
  const reason = "cold (0.2) must not be above hot (0.1)";
  expect(notices).toEqual([`passed over hot=0.1 cold=0.2: ${reason}`]);
  expect(await resume(run, { runs: dir, threads: 1 })).toMatchObject({
    complete: true,
    skipped: [{ variant: { hot: 0.1, cold: 0.2 }, reason }],
    summary: [{ runs: 2 }, { runs: 2 }, { runs: 2 }],
  });
  await expect(sweep(TEXTS[0], { ...options, grid: { hot: [0.1], cold: [0.2, 0.3] } })).rejects.toMatchObject({
    code: "BAD_OPTION",
    message: `no cell of the grid is possible: ${reason}`,
  });
  expect(readdirSync(dir)).toEqual([run]);
});

test("a cell that does not fit the memory is passed over, unless none fits", async () => {
  const options = { seeds: [1, 2], steps: 10, threads: 1, memory: 2 ** 26 };
  expect(await sweep(TEXTS[0], { ...options, grid: { chains: [1024, 1] } })).toMatchObject({
    complete: true,
    skipped: [{ variant: { chains: 1024 }, file: "text 1", reason: expect.stringContaining("1,024 chains") }],
    summary: [{ variant: { chains: 1 }, runs: 2 }],
  });
  await expect(sweep(TEXTS[0], { ...options, grid: { chains: [1024, 1000] } })).rejects.toMatchObject({
    code: "OUT_OF_MEMORY",
  });
});

test.each([
  ["1..3", [1, 2, 3]],
  ["0-2", [0, 1, 2]],
  ["3, 5,8,5", [3, 5, 8]],
  ["1e3..1_001,7", [1000, 1001, 7]],
  ["0", [0]],
])("seeds %s", (text, seeds) => expect(readSeeds(text, "seeds")).toEqual(seeds));

test.each(["", "5..1", "-1", "1..2..3", "1.5", "1..1e9"])("seeds %j are refused", (text) => {
  expect(() => readSeeds(text, "seeds")).toThrow(/seeds/);
});

test("generations build on each other, and go on after an abort as if there had been none", async () => {
  const { dir } = workspace();
  const options = { seeds: "1..3", steps: 1500, generations: 3, threads: 1 };
  const straight = await sweep(TEXTS[0], options);
  const sizesOf = (wanted) => straight.runs.filter(({ generation }) => generation === wanted).map(({ size }) => size);
  expect(Math.max(...sizesOf(1))).toBeLessThan(Math.min(...sizesOf(0)));
  const controller = new AbortController();
  const onProgress = ({ done }) => done === 5 && controller.abort();
  expect((await sweep(TEXTS[0], { ...options, runs: dir, signal: controller.signal, onProgress })).complete).toBe(
    false,
  );
  const resumed = await sweep(TEXTS[0], { ...options, runs: dir });
  expect([withoutTimes(resumed.runs), resumed.schemes]).toEqual([withoutTimes(straight.runs), straight.schemes]);
});
