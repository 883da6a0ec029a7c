import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { presetNames } from "../../src/api/config.js";
import { tuneSummary } from "../../src/cli/output/tune-summary.js";
import { mergeSettings } from "../../src/engine/plan/settings.js";
import { readConfig, readPreset, search, tune } from "../../src/index.js";
import { signFlipProbability } from "../../src/support/statistics.js";
import { LocalRunner } from "../../src/sweep/local-runner.js";
import { describeVariant } from "../../src/sweep/table.js";
import { ROOT, sample, workspace } from "../shell.js";
import { babble } from "../texts.js";

/** Stands in for the runs, with sizes from `sizeOf`, so that the race's outcome is known. */
async function scripted(sizeOf) {
  const seen = [];
  const local = new LocalRunner(1);
  const known = {};
  const run = async (job, signal) => {
    known.pilot ??= await local.run(job, signal);
    const { pilot } = known;
    seen.push(job.settings);
    return { ...pilot, summary: { ...pilot.summary, seed: job.settings.seed, size: sizeOf(job.settings) } };
  };
  const cluster = { open: async () => ({ slots: 1, backlog: 1, run, close: () => local.close() }) };
  return { seen, result: await tune(babble(2000), { time: 1000, runTime: 10, cluster }) };
}

test("the race finds the best candidate, drops losers early, and confirms it on fresh seeds", async () => {
  let favoured: number[] | undefined;
  const isFavoured = (ladder) => {
    favoured ??= ladder;
    return ladder !== undefined && ladder === favoured;
  };
  const { seen, result } = await scripted(({ ladder, seed }) => 1000 + (seed % 7) - (isFavoured(ladder) ? 10 : 0));
  expect(result).toMatchObject({ verdict: "better", settings: { ladder: expect.any(Array) } });
  expect(result.comparison.change).toBeCloseTo(-0.01, 3);
  expect(result.candidates.map(({ stages }) => stages)).toEqual([4, 4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1]);
  expect(result.winner).toEqual({ ladder: favoured });
  expect(result.candidates.map(({ change }) => change.toFixed(2))).toEqual(["0.00", ...new Array(15).fill("0.01")]);
  const chains = seen.slice(1).map((settings) => settings.chains ?? settings.ladder.length);
  expect(new Set(chains), "with more chains, each would get fewer steps").toEqual(new Set([2]));
  const printed = tuneSummary(result, undefined).join("\n");
  for (const { settings } of result.candidates) expect(printed).toContain(describeVariant(settings));
  expect(printed).toMatch(/winner +ladder=/);
  const isDefault = (settings) => settings.hot === undefined && settings.ladder === undefined;
  const raced = seen.filter((settings) => !isDefault(settings) && !isFavoured(settings.ladder)).map(({ seed }) => seed);
  expect(
    seen
      .slice(2)
      .filter(isDefault)
      .filter(({ seed }) => raced.includes(seed)),
  ).toEqual([]);
});

test("a winner by luck is called noise, and one that loses is not recommended", async () => {
  const noisy = await scripted(
    ({ hot, ladder, seed }) => 1000 + (hot === undefined && ladder === undefined ? 0 : seed % 2 === 0 ? 1 : -1),
  );
  expect(noisy.result.verdict).toBe("noise");
  const worse = await scripted(({ hot, ladder }) => ((hot ?? ladder) === undefined ? 1000 : 1005));
  expect([worse.result.verdict, worse.result.settings]).toEqual(["worse", {}]);
  expect(worse.result.winner).toBeNull();
  expect(tuneSummary(worse.result, undefined).join("\n")).not.toContain("winner");
});

test("a candidate that was larger is no winner, even if that may be noise", async () => {
  const { result } = await scripted(({ hot, ladder, seed }) =>
    (hot ?? ladder) !== undefined && seed % 100 === 0 ? 1001 : 1000,
  );
  expect(result).toMatchObject({ verdict: "noise", winner: null });
  expect(result.comparison.change).toBeGreaterThan(0);
  expect(tuneSummary(result, undefined).join("\n")).not.toContain("winner");
});

test("the sign-flip test counts exactly", () => {
  expect(
    [
      [1, 1, 1, 1, 1, 1],
      [1, -1],
      [0, 0],
      [3, 2, -1],
    ].map(signFlipProbability),
  ).toEqual([2 / 64, 1, 1, 4 / 8]);
  expect(signFlipProbability(new Array(30).fill(1))).toBeLessThan(0.001);
});

test.each(["aaaa", "abcdef", ""])("%j has nothing to tune, and still gets a config that search takes", (text) => {
  const { ok, json } = workspace({ text });
  expect(ok("tune text --time 100 -o tuned.toml").stdout).toMatch(/nothing to tune/);
  expect(json("search text --config tuned.toml").optimal).toBe(true);
});

test("a real tuning writes the settings that it prints", async () => {
  const { json, path } = workspace({ text: babble(3000) });
  const result = json("tune text --time 1 --model terminated -o tuned.toml");
  expect(await readConfig(path("tuned.toml"))).toEqual(result.settings);
  expect(result.settings.model).toBe("terminated");
});

test("every preset says when to use it, and runs", async () => {
  expect(presetNames()).toEqual(["genomes", "histories", "paper", "prose", "words"]);
  for (const name of presetNames()) {
    expect(readFileSync(`${ROOT}/config/${name}.toml`, "utf8")).toMatch(/^# For /);
    expect((await search(babble(500), { ...(await readPreset(name)), steps: 100 })).steps).toBe(100);
  }
});

test("flags override the config, which overrides the preset", () => {
  const { json, fails } = workspace({
    text: babble(500),
    "c.json": '{"cold": 0.05, "seed": 3, "steps": "1e2"}',
    "bad.toml": "hoot = 1",
  });
  expect(json("search text --preset words --config c.json --seed 4")).toMatchObject({
    hot: 0.35,
    cold: 0.05,
    seed: 4,
    steps: 100,
  });
  expect(mergeSettings({ hot: 0.3, cold: 0.2, ladder: [1] }, { hot: 0.1 })).toEqual({ hot: 0.1 });
  fails("search text --config bad.toml", 2, /bad.toml: unknown option "hoot"; the nearest is "hot"/);
  fails("search text --preset poems", 2, /genomes, histories, paper, prose or words/);
});

test("the frozen config of version 1 opens", async () => {
  expect(await readConfig(sample("config-v1.toml"))).toEqual({
    time: 90,
    schedule: [
      [0, 0.3],
      [1, 0.05],
    ],
    chains: 2,
    bound: false,
  });
});
