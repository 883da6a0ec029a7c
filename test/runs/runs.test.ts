import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { best, listRuns, resume, search, verify } from "../../src/index.js";
import { Throttle } from "../../src/runs/throttle.js";
import { sample, until, workspace } from "../shell.js";
import { babble } from "../texts.js";

const TEXT = babble(5000);

async function firstRunWith({ path }, file) {
  mkdirSync(path("bimacro-runs"), { recursive: true });
  return until(() => readdirSync(path("bimacro-runs")).find((run) => existsSync(path("bimacro-runs", run, file))));
}

test("a run that is killed is listed so, and goes on in one process at a time until Ctrl-C", async () => {
  const space = workspace({ text: babble(1500) });
  const { start, read } = space;
  const runs = space.path("bimacro-runs");
  const first = start("search text --steps 1e12 --chains 1 --threads 1 --no-bound");
  const run = await firstRunWith(space, "checkpoint.bin");
  first.child.kill("SIGKILL");
  await first.ended;
  expect(await listRuns({ runs })).toMatchObject([{ run, status: "killed", model: "classic" }]);

  const before = read("bimacro-runs", run, "checkpoint.bin");
  const second = start(`resume ${run} --threads 1`);
  await until(() => read("bimacro-runs", run, "checkpoint.bin") !== before);
  await expect(resume(run, { runs })).rejects.toMatchObject({ code: "RUN_BUSY" });
  second.child.kill("SIGINT");
  expect((await second.ended).status).toBe(130);
});

test("a run that is cut off, resumed, interrupted and resumed ends in the bytes of one that was left alone", async () => {
  const { path, read } = workspace();
  vi.spyOn(Throttle.prototype, "isDue").mockReturnValue(true);
  // What a kill would leave is a copy of the folder, without its lock.
  const copy = ({ steps }) =>
    steps === 3000 &&
    cpSync(path("straight"), path("cut"), { recursive: true, filter: (file) => !file.endsWith("lock") });
  const straight = await search(babble(1500), { steps: 10_000, chains: 3, runs: path("straight"), onProgress: copy });
  const { run, moves, ladder, lowerBound } = straight;
  const controller = new AbortController();
  const onProgress = ({ steps }) => steps >= 6000 && controller.abort();
  const options = { runs: path("cut"), threads: 1 };
  expect((await resume(run, { ...options, signal: controller.signal, onProgress })).stop).toBe("interrupted");
  expect(await resume(run, options)).toMatchObject({ run, stop: "steps", steps: 10_000, moves, ladder, lowerBound });
  expect(read("cut", run, "best.json")).toBe(read("straight", run, "best.json"));
});

test("a finished run is extended by steps or by time, and without its file", async () => {
  const { dir } = workspace();
  const { run, size } = await search(TEXT, { steps: 2000, runs: dir });
  expect(await resume(run, { runs: dir })).toMatchObject({
    size,
    steps: 2000,
    warnings: [expect.stringMatching(/is finished/)],
  });
  const longer = await resume(run, { runs: dir, steps: 30_000 });
  expect(longer).toMatchObject({ run, steps: 30_000, stop: "steps" });
  expect(longer.size).toBeLessThan(size);
  const controller = new AbortController();
  const onProgress = ({ steps }) => steps > longer.steps && controller.abort();
  const timed = await resume(run, { runs: dir, time: 1000, signal: controller.signal, onProgress });
  expect(timed.steps).toBeGreaterThan(longer.steps);
  expect(timed.size).toBeLessThanOrEqual(longer.size);
  verify(timed.scheme, TEXT);
});

test("a changed input and a damaged checkpoint are refused, and the best scheme survives both", () => {
  const { json, fails, write, read, path } = workspace({ text: TEXT });
  const { run, size } = json("search text --steps 3000");
  write("text", babble(5000, 2));
  fails(`resume ${run} --steps 9000`, 1, /text has changed since run/);
  write("text", TEXT);
  const whole = Buffer.from(read("bimacro-runs", run, "checkpoint.bin"), "latin1");
  for (const damaged of [whole.subarray(0, 2000), whole.map((byte, at) => (at === 3000 ? byte ^ 1 : byte)), ""]) {
    writeFileSync(path("bimacro-runs", run, "checkpoint.bin"), damaged);
    fails(`resume ${run} --steps 9000`, 1, /checkpoint.bin: damaged.*best scheme is safe/);
  }
  expect(json("best text")).toMatchObject({ run, size });
  fails("resume nothing", 1, /there is no run nothing/);
});

test("best goes by content and by model, past damaged runs and false claims", async () => {
  const { dir, path } = workspace();
  const runOf = (text, options) => search(text, { runs: dir, ...options });
  const [short, long, terminated] = await Promise.all(
    [{ steps: 0 }, { steps: 9000 }, { steps: 0, model: "terminated" }].map((each) => runOf(TEXT, each)),
  );
  await runOf(babble(300), { steps: 0 });
  mkdirSync(path("forged"));
  writeFileSync(
    path("forged/best.json"),
    readFileSync(path(short.run, "best.json"), "utf8").replace(/"size":\d+/, '"size":5'),
  );
  writeFileSync(path(long.run, "run.json"), "{");
  const found = await best({ bytes: TEXT, name: "renamed" }, { runs: dir });
  expect(found).toMatchObject({ run: long.run, scheme: long.scheme, warnings: [expect.stringMatching(/forged/)] });
  expect(await best(TEXT, { runs: dir, model: "terminated" })).toMatchObject({ run: terminated.run });
  expect((await listRuns({ runs: dir })).map(({ status }) => status)).toEqual([
    "damaged",
    "damaged",
    "finished",
    "finished",
    "finished",
  ]);
  rmSync(path(long.run), { recursive: true });
  expect(await best(TEXT, { runs: dir })).toMatchObject({ size: short.size });
  await expect(best("other", { runs: dir })).rejects.toMatchObject({ code: "NO_SUCH_RUN" });
});

test("the frozen runs of version 1 are listed, resumed and reported", () => {
  const { path, json, ok } = workspace();
  cpSync(sample("runs-v1"), path("bimacro-runs"), { recursive: true });
  const listed = json("runs");
  expect(listed.map(({ kind, status }) => `${kind} ${status}`)).toEqual([
    "search finished",
    "sweep finished",
    "tune finished",
  ]);
  for (const { run } of listed) ok(`report ${run}`);
  const resumed = json(`resume ${listed[0].run} --steps 2400 -o out`);
  expect(resumed).toMatchObject({ steps: 2400, totalSteps: 4800, length: 300 });
  expect(json(`resume ${listed[1].run}`).runs.map(({ seed }) => seed)).toEqual([1, 2]);
  expect(createHash("sha256").update(ok("decode out").bytes).digest("hex")).toBe(
    JSON.parse(readFileSync(path("out"), "utf8")).sha256,
  );
});

test("a resumed run that takes no step says so", async () => {
  const { dir } = workspace();
  const { run } = await search(babble(2000), { steps: 100, bound: false, threads: 1, runs: dir });
  const warningsOf = async (options) => (await resume(run, { runs: dir, threads: 1, ...options })).warnings;
  expect(await warningsOf({ steps: 50 })).toEqual([expect.stringMatching(/no step was taken.*100 steps already/)]);
  expect(await warningsOf({ time: 1, elapsed: 1 })).toEqual([
    expect.stringMatching(/all the time, so no step was taken/),
  ]);
});
