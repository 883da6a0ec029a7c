import { execFile, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { SearchSummary } from "../src/engine/result.js";

export const BIN = fileURLToPath(new URL("../src/cli/bin.js", import.meta.url));
const PEAK = new URL("./peak.js", import.meta.url).href;

export type Words = (string | number)[];

export interface Timed<Result> {
  result: Result;
  /** From the start of the process to its end. */
  wall: number;
  /** Peak resident bytes, for our own command line. */
  peak: number;
}

export function timed(program: string, args: Words): Timed<Buffer> {
  const began = performance.now();
  const { status, output, error } = spawnSync(program, args.map(String), {
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    maxBuffer: 2 ** 30,
  });
  const wall = (performance.now() - began) / 1000;
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? output[2]}`);
  return { result: output[1] as Buffer, wall, peak: Number(output[3]) };
}

export function bimacro(...args: Words): Timed<Buffer> {
  return timed(process.execPath, ["--import", PEAK, BIN, ...args]);
}

export function bimacroJson<Result>(...args: Words): Timed<Result> {
  const run = bimacro(...args, "--json");
  return { ...run, result: JSON.parse(String(run.result)) };
}

export function search(path: string, ...args: Words): Timed<SearchSummary> {
  return bimacroJson("search", path, "--no-save", ...args);
}

/** Like `search`, for processes that run at the same time. */
export async function searchBeside(path: string, ...args: Words): Promise<SearchSummary> {
  const words = [BIN, "search", path, "--no-save", "--json", ...args.map(String)];
  return JSON.parse((await promisify(execFile)(process.execPath, words)).stdout);
}
