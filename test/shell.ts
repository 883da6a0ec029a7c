import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { expect, onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const BIN = join(ROOT, "dist/src/cli/bin.js");
export const sample = (name: string) => join(ROOT, "test/samples", name);

const split = (command) => (Array.isArray(command) ? command : command.split(" "));

const COMMAND_MILLISECONDS = 120_000;
let warm: { worker: Worker; port: MessagePort; done: Int32Array } | undefined;

/** Like `spawnSync` of the command line, without the cost of a new process. */
function runWarm(args: string[], cwd: string) {
  if (warm === undefined) {
    const { port1: port, port2: replies } = new MessageChannel();
    const done = new Int32Array(new SharedArrayBuffer(4));
    const options = { workerData: { replies, done }, transferList: [replies], execArgv: [] };
    warm = { worker: new Worker(join(ROOT, "test/warm-cli.mjs"), options), port, done };
    warm.worker.unref();
  }
  const { worker, port, done } = warm;
  process.chdir(cwd);
  done[0] = 0;
  worker.postMessage(args);
  Atomics.wait(done, 0, 0, COMMAND_MILLISECONDS);
  process.chdir(ROOT);
  const reply = receiveMessageOnPort(port)?.message;
  if (reply !== undefined) return { ...reply, stdout: Buffer.from(reply.stdout), stderr: Buffer.from(reply.stderr) };
  warm = undefined;
  throw new Error(`bimacro ${args.join(" ")} has not ended`);
}

/** An empty folder for one test, and ways to run the command line in it. */
export function workspace(files = {}) {
  const dir = mkdtempSync(join(tmpdir(), "bimacro-test-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  const path = (...names) => join(dir, ...names);
  const write = (name, content) => writeFileSync(path(name), content);
  for (const [name, content] of Object.entries(files)) write(name, content);
  /** With any of `spawnSync`'s options but `cwd`, such as `input`, the command gets a process of its own. */
  const run = (command, { cwd = dir, ...options } = {}) => {
    const { status, stdout, stderr } =
      Object.keys(options).length === 0
        ? runWarm(split(command), cwd)
        : spawnSync(process.execPath, [BIN, ...split(command)], { cwd, maxBuffer: 2 ** 28, ...options });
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
