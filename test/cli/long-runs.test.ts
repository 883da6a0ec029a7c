import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join, posix, win32 } from "node:path";
import { expect, test } from "vitest";
import { readText, sweep } from "../../src/index.js";
import { locateRun } from "../../src/runs/folder.js";
import { ROOT, until, workspace } from "../shell.js";
import { babble } from "../texts.js";

test.runIf(process.platform !== "win32")("a search that writes to no terminal outlives a hang-up", async () => {
  const { start, path } = workspace({ text: babble(20_000) });
  const { child, ended } = start("search text --time 1h --threads 1 --no-bound --json");
  await until(
    () =>
      existsSync(path("bimacro-runs")) &&
      readdirSync(path("bimacro-runs")).some((run) => existsSync(path("bimacro-runs", run, "best.json"))),
  );
  // Pending signals are delivered by number, the hang-up first.
  child.kill("SIGHUP");
  child.kill("SIGTERM");
  expect(await ended).toMatchObject({
    status: 130,
    stderr: expect.stringMatching(/^bimacro: stopping on SIGTERM[^\n]*\n$/),
  });
});

test("an interrupted sweep goes on after its project has moved", async () => {
  const { path, write } = workspace();
  mkdirSync(path("old"));
  write("old/text", babble(500));
  const sweepIn = async (folder, options) =>
    sweep(await readText(path(folder, "text")), {
      seeds: [1, 2, 3],
      steps: 100,
      threads: 1,
      runs: path(folder, "runs"),
      ...options,
    });
  const controller = new AbortController();
  const first = await sweepIn("old", {
    signal: controller.signal,
    onProgress: ({ done }) => done > 0 && controller.abort(),
  });
  renameSync(path("old"), path("new"));
  const second = await sweepIn("new");
  expect(first.complete).toBe(false);
  expect(second.complete).toBe(true);
  expect(second.run).toBe(first.run);
  expect(second.runs[0].seconds).toBe(first.runs[0].seconds);
});

test.each([
  [win32, "bimacro-runs/abc", ["bimacro-runs", "abc"]],
  [win32, "C:\\work\\runs\\abc\\", ["C:\\work\\runs", "abc"]],
  [win32, "abc", ["default", "abc"]],
  [posix, "a\\b", ["default", "a\\b"]],
])("a run is found by its id or by a path (%#)", (paths, run, expected) => {
  expect(locateRun("default", run, paths)).toEqual(expected);
});

test("the package's scripts use nothing that cmd.exe lacks", () => {
  const { scripts } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(Object.values(scripts).filter((script) => /\/dev\/|\$|;/.test(script))).toEqual([]);
});
