import { availableParallelism, cpus } from "node:os";
import { mean } from "../src/support/statistics.js";
import { formatCount } from "../src/support/wording.js";
import type { Context } from "./context.js";

export type Cell = string | number;

/** Starts a Markdown table, and returns the function that prints a row as soon as it is measured. */
export function table(title: string, header: string[]): (...cells: Cell[]) => void {
  const row = (...cells: Cell[]): void => {
    console.log(`| ${cells.map((cell) => (typeof cell === "number" ? formatCount(cell) : cell)).join(" | ")} |`);
  };
  console.log(`\n### ${title}\n`);
  row(...header);
  row(...header.map((_, column) => (column === 0 ? "---" : "--:")));
  return row;
}

export function describeMachine(): string {
  return `${availableParallelism()} cores (${cpus()[0]?.model}) and Node ${process.versions.node}`;
}

/** The exit status after a missed floor. A failure gives 2. */
export const MISSED_FLOOR = 1;

const verdicts: string[] = [];

/** Notes whether a floor or an aim holds. A missed floor sets the exit status only at full scale. */
export function judge({ scale }: Context, kind: "floor" | "aim", met: boolean, claim: string): void {
  const caveat = scale === 1 ? "" : ` (with times scaled by ${scale})`;
  verdicts.push(`- ${kind} ${met ? "met" : "MISSED"}: ${claim}${caveat}`);
  if (kind === "floor" && !met && scale === 1) process.exitCode = MISSED_FLOOR;
}

/** A floor and an aim on one figure, for which less is better. */
export function judgeAtMost(context: Context, what: string, value: number, floor: number, aim?: number): void {
  const shown = Number.isInteger(value) ? formatCount(value) : value.toFixed(2);
  judge(context, "floor", value <= floor, `${what} is ${shown}, at most ${floor}`);
  if (aim !== undefined) judge(context, "aim", value <= aim, `${what} is ${shown}, at most ${aim}`);
}

export function printVerdicts(): void {
  if (verdicts.length > 0) console.log(`\n${verdicts.splice(0).join("\n")}`);
}

export function skip(what: string, why: string): void {
  console.log(`\nSkipped ${what}: ${why}.`);
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Of the mean. */
export function standardError(values: number[]): number {
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** How much larger `value` is than `base`, with its sign. */
export function change(value: number, base: number): string {
  return `${value >= base ? "+" : "−"}${Math.abs(100 * (value / base - 1)).toFixed(2)}%`;
}
