import { generate, solve, verifyCertificate } from "../../src/index.js";
import { type Context, pick, scratchFile } from "../context.js";
import { specimenOf } from "../corpus.js";
import { judge, judgeAtMost, skip, table } from "../output.js";
import { bimacro, bimacroJson } from "../processes.js";
import { readInstances } from "./optima.js";

interface Solved {
  size: number;
  lowerBound: number;
  optimal: boolean;
  seconds: number;
}

/** `solve` as a command, and `verify` on its certificate. */
function solveFile(context: Context, path: string, seconds: number): Solved {
  const certificate = scratchFile(context, "certificate.json");
  const flags = ["--time", seconds * context.scale, "--threads", 2, "--certificate", certificate, "--force"];
  const { result } = bimacroJson<Solved>("solve", path, ...flags);
  bimacro("verify", certificate, path);
  return result;
}

/** Like `solveFile`, through the library, which spares many short runs the start of a process. */
async function solveText(context: Context, text: Uint8Array, seconds: number): Promise<Solved> {
  const result = await solve(text, { time: seconds * context.scale, threads: 2 });
  verifyCertificate(result.certificate, text);
  return result;
}

/** The instances whose optimum has been published. */
export async function solved(context: Context): Promise<void> {
  if (context.optima === undefined) return skip("the published optima", "give --optima DIR");
  const times: number[] = [];
  for (const { title, text, bestKnown } of readInstances(context.optima).filter(({ proven }) => proven)) {
    const { size, lowerBound, seconds } = await solveText(context, text, 30);
    const isProven = size === bestKnown && lowerBound === bestKnown;
    times.push(isProven ? seconds : Number.POSITIVE_INFINITY);
    if (!isProven) judge(context, "floor", false, `${title}: b is ${bestKnown}, not ${lowerBound} to ${size}`);
  }
  const row = table("Published values of b", ["Instances", "Proven", "Proven within 2 s", "Seconds of the slowest"]);
  const quick = times.filter((seconds) => seconds <= 2);
  row(times.length, times.filter(Number.isFinite).length, quick.length, Math.max(...times).toFixed(1));
  judgeAtMost(context, `the longest of ${times.length} proofs, in seconds,`, Math.max(...times), 30, 2);
}

/** The instances that the published solvers left open. */
export async function open(context: Context): Promise<void> {
  if (context.optima === undefined) return skip("the open instances", "give --optima DIR");
  const instances = readInstances(context.optima).filter(({ proven }) => !proven);
  const title = `Of the ${instances.length} instances without a published value, those that stay open after ${60 * context.scale} s`;
  const row = table(title, ["Instance", "Published bound", "Our bound", "Size"]);
  let [closed, isSound] = [0, true];
  for (const instance of instances) {
    const { size, lowerBound, optimal } = await solveText(context, instance.text, 60);
    if (!optimal) row(instance.title, instance.lowerBound, lowerBound, size);
    closed += Number(optimal);
    isSound &&= lowerBound <= instance.bestKnown;
  }
  judge(context, "floor", isSound, "no bound is above a known size");
  judgeAtMost(
    context,
    `the number of the ${instances.length} that stay open`,
    instances.length - closed,
    instances.length - 30,
    0,
  );
}

/** The floor and the aim of the gap, in phrases or, below 1, as a share. */
const GAPS: Record<string, [number, number]> = {
  "grammar.lsp": [4, 0],
  "xargs.1": [1, 0],
  "fields.c": [0.015, 0.003],
  "cp.html": [0.015, 0.003],
};

/** Whole files of some kilobytes. */
export async function whole(context: Context): Promise<void> {
  const row = table(`\`solve\` on whole files, for ${120 * context.scale} s each`, [
    "Text",
    "Bound",
    "Size",
    "Seconds",
  ]);
  for (const { name, path } of pick(context.small, ...Object.keys(GAPS))) {
    const { size, lowerBound, seconds } = solveFile(context, path, 120);
    row(name, lowerBound, size, seconds.toFixed(1));
    const [floor, aim] = (GAPS[name] ?? []).map((gap) => (gap < 1 ? Math.floor(gap * lowerBound) : gap));
    if (floor !== undefined) judgeAtMost(context, `${name}: the gap in phrases`, size - lowerBound, floor, aim);
  }
}

/** Thue-Morse words, and many short words. */
export async function exactWords(context: Context): Promise<void> {
  const row = table("Thue-Morse words of 2^k letters", ["k", "Bound", "Size", "Seconds"]);
  for (const order of [8, 9, 10, 11]) {
    const { path } = specimenOf(context.scratch, "word", generate("thue-morse", { order }));
    const { size, lowerBound, optimal, seconds } = solveFile(context, path, 60);
    row(order, lowerBound, size, seconds.toFixed(1));
    judge(context, order === 8 ? "floor" : "aim", optimal && size === order + 2, `b is proven for k = ${order}`);
    if (!optimal) break;
  }
  const began = performance.now();
  let proven = 0;
  for (let word = 0; word < 4096; word++) proven += Number((await solve(word.toString(2).padStart(12, "0"))).optimal);
  judge(context, "floor", proven === 4096, "b is proven for all binary words of 12 letters");
  judgeAtMost(context, "the seconds for all of them", (performance.now() - began) / 1000, 60, 10);
}
