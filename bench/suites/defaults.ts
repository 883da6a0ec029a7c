import type { SearchSummary } from "../../src/engine/result.js";
import type { Context } from "../context.js";
import { type Cell, change, judge, judgeAtMost, table } from "../output.js";
import { search, type Timed } from "../processes.js";

/** For a search without flags: the seconds that it may take, and the floor and the aim of its size. */
const GOALS: Record<string, [number, number, number]> = {
  "sars-cov-2.dna": [25, 16_650, 16_300],
  "hpylori.dna": [25, 433_500, 430_000],
  "saureus.dna": [28, 368_700, 367_000],
  tm29: [70, 31, 30],
  fib41: [70, 5, 4],
};
/** A memory that the whole text does not fit, with the floor and the aim there. */
const TIGHT_GOALS: Record<string, [string, number, number]> = { "sars-cov-2.dna": ["400M", 16_750, 16_450] };
/** The floors and the aims of the peak in bytes a symbol, and of the gap in percent. */
const PEAKS: Record<string, [number, number]> = {
  "hpylori.dna": [60, 35],
  "saureus.dna": [50, 30],
  "sars-cov-2.dna": [30, 20],
  tm29: [8, 2],
  fib41: [8, 2],
};
const GAPS: Record<string, [number, number]> = { "hpylori.dna": [12, 5], "saureus.dna": [12, 5] };
const LONGEST_TAKEN_WHOLE = 30e6;

/** Searches without any flag, beside LZRR. */
export async function defaults(context: Context): Promise<void> {
  const sizes = ["Text", "Bytes", "LZ77", "LZRR", "bimacro", "Bound"];
  const costs = ["Seconds", "Seconds to the start", "Memory", "Size in a third of the time"];
  const row = table("Searches of long texts without flags", [...sizes, ...costs]);
  for (const { name, path, length, reference } of [...context.large, ...context.long]) {
    const lzrr = Math.min(Number(reference.lzrr), Number(reference.lzrrReversed ?? reference.lzrr));
    const report = (title: string, { result, wall, peak }: Timed<SearchSummary>, hurried: Cell): void => {
      const { read = 0, copies = 0, index = 0, parse = 0 } = result.plan.seconds;
      const [toStart, memory] = [read + copies + index + parse, peak / length].map((value) => value.toFixed(1));
      row(title, length, result.z, lzrr || "-", result.size, result.lowerBound, wall, toStart, memory, hurried);
    };
    const run = search(path, "--threads", 2);
    const hurried = search(path, "--threads", 2, "--time", run.result.seconds / 3).result.size;
    report(name, run, hurried);
    judgeDefault(context, name, length, run);
    if (lzrr) judge(context, "floor", run.result.size <= lzrr, `${name}: not above LZRR in either direction`);
    if (lzrr) judge(context, "aim", hurried < lzrr, `${name}: below LZRR in a third of the time`);
    if (name in TIGHT_GOALS) {
      const [memory, floor, aim] = TIGHT_GOALS[name];
      const tight = search(path, "--threads", 2, "--memory", memory);
      report(`${name} with \`--memory ${memory}\``, tight, "-");
      judgeAtMost(context, `${name}: the size in ${memory}`, tight.result.size, floor, aim);
    }
  }
}

function judgeDefault(context: Context, name: string, length: number, run: Timed<SearchSummary>): void {
  const { size, lowerBound } = run.result;
  if (name in PEAKS) judgeAtMost(context, `${name}: the peak in bytes a symbol`, run.peak / length, ...PEAKS[name]);
  if (name in GAPS) judgeAtMost(context, `${name}: the gap in percent`, 100 * (size / lowerBound - 1), ...GAPS[name]);
  if (name in GOALS) {
    const [seconds, floor, aim] = GOALS[name];
    judgeAtMost(context, `${name}: the size`, size, floor, aim);
    judgeAtMost(context, `${name}: the seconds`, run.wall, seconds);
  }
}

/** The planner's choice of levels, beside both settings of `--kernel` in the same time. */
export async function levels(context: Context): Promise<void> {
  const row = table("The levels as planned, and as set", [
    "Text",
    "Seconds",
    "auto",
    "on",
    "off",
    "auto to the better",
  ]);
  for (const { name, path, length } of [...context.small, ...context.large, ...context.long]) {
    if (length > LONGEST_TAKEN_WHOLE) continue;
    const { size, seconds } = search(path, "--threads", 2).result;
    const [on, off] = ["on", "off"].map(
      (kernel) => search(path, "--threads", 2, "--time", seconds, "--kernel", kernel).result.size,
    );
    row(name, seconds.toFixed(0), size, on, off, change(size, Math.min(on, off)));
    judgeAtMost(context, `${name}: the percent above the better setting`, 100 * (size / Math.min(on, off) - 1), 1, 0.3);
  }
}
