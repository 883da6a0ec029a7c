import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const BIN = join(ROOT, "dist/src/cli/bin.js");
export const sample = (name: string) => join(ROOT, "test/samples", name);

const split = (command) => (Array.isArray(command) ? command : command.split(" "));

/** An empty folder for one test, and ways to run the command line in it. */
export function workspace(files = {}) {
  const dir = mkdtempSync(join(tmpdir(), "bimacro-test-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  const path = (...names) => join(dir, ...names);
  const write = (name, content) => writeFileSync(path(name), content);
  for (const [name, content] of Object.entries(files)) write(name, content);
  const run = (command, options = {}) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...split(command)], {
      cwd: dir,
      maxBuffer: 2 ** 28,
      ...options,
    });
    return { status, bytes: stdout, stdout: String(stdout), stderr: String(stderr) };
  };
  const ok = (command, options = {}) => {
    const result = run(command, options);
    expect(result.status, result.stderr).toBe(0);
    return result;
  };
  return {
    dir,
    path,
    write,
    run,
    ok,
    read: (...names) => readFileSync(path(...names), "latin1"),
    json: (command, options = {}) => JSON.parse(ok([...split(command), "--json"], options).stdout),
    /** Expects one line on standard error, and nothing on standard output. */
    fails(command, status, message) {
      const result = run(command);
      expect(result.stderr).toMatch(message);
      expect(result.stderr).toMatch(/^bimacro: [^\n]+\n$/);
      expect([result.status, result.stdout]).toEqual([status, ""]);
    },
    start(command, options = {}) {
      const child = spawn(process.execPath, [BIN, ...split(command)], { cwd: dir, ...options });
      const output = { stdout: "", stderr: "" };
      for (const stream of ["stdout", "stderr"]) {
        child[stream].on("data", (data) => {
          output[stream] += data;
        });
      }
      onTestFinished(() => void child.kill("SIGKILL"));
      const ended = new Promise((resolve) => child.on("close", (status) => resolve({ status, ...output })));
      return { child, output, ended };
    },
  };
}

/** Waits until `probe` gives something truthy. The test's own timeout ends the wait. */
export async function until(probe) {
  for (let tries = 0; tries < 6000; tries++) {
    const found = await probe();
    if (found) return found;
    await sleep(20);
  }
  throw new Error("the awaited state never came");
}
