import type { StopReason } from "../../engine/result.js";
import { SearchError, type SearchResult, summaryOf } from "../../engine/result.js";
import { BEST_FILE, RunFolder } from "../../runs/folder.js";
import type { SearchProgress } from "../../runs/launch-search.js";
import { schemeToJson } from "../../scheme/json.js";
import { formatCount, formatSeconds, percent, plural } from "../../support/wording.js";
import { writeOutput } from "../files.js";
import type { JsonFlag, OutputFlags } from "../flags.js";
import { METHODS } from "./bound-methods.js";
import { print, printJson, warn } from "./terminal.js";

interface Destination extends OutputFlags, JsonFlag {
  name: string;
  runs: string | undefined;
}

const STOPS: Record<StopReason, string> = {
  time: "the time ran out",
  steps: "all steps were taken",
  target: "the target was reached",
  optimal: "the size met the lower bound",
  stuck: "no phrase was admissible",
  interrupted: "interrupted",
};

/** A search that fails on the way still has its best scheme written and printed. */
export function withPartialResult<T>(work: Promise<T>, to: Destination): Promise<T> {
  return work.catch(async (error: unknown) => {
    if (error instanceof SearchError) await deliverSearch(error.result, to);
    throw error;
  });
}

export function searchStatus(event: SearchProgress): string {
  if (event.phase !== "anneal") return event.phase === "index" ? "building the index" : "parsing";
  const { progress, size, lowerBound, steps, temperature } = event;
  const done = `${Math.floor(100 * progress)}%`;
  return `${done}  ${plural(size, "phrase")}  bound ${formatCount(lowerBound)}  t ${temperature.toFixed(3)}  ${plural(steps, "step")}`;
}

export async function deliverSearch(result: SearchResult, to: Destination): Promise<void> {
  const kept =
    result.run === null || to.runs === undefined ? undefined : new RunFolder(to.runs, result.run).file(BEST_FILE);
  for (const warning of result.warnings) warn(warning);
  try {
    if (to.output !== undefined) await writeOutput(to, schemeToJson(result.scheme));
  } catch (error) {
    if (kept !== undefined) warn(`the scheme is safe in ${kept}`);
    throw error;
  }
  if (to.json) printJson({ ...summaryOf(result), schemeFile: to.output ?? kept ?? null });
  else if (to.output !== "-") print(...summaryLines(result, to.name, to.output, kept));
}

function summaryLines(result: SearchResult, name: string, output?: string, kept?: string): string[] {
  const { size, lz77, lowerBound } = result;
  const gain =
    size === lz77
      ? "the same"
      : `ours is ${percent(Math.abs(lz77 - size), lz77)} ${size < lz77 ? "smaller" : "larger"}`;
  const twice = result.twoApproximation && size > 1.5 * lowerBound ? "; within twice the optimum by Theorem 1" : "";
  const gap = result.optimal ? "the scheme is optimal" : `gap ${percent(size - lowerBound, lowerBound)}${twice}`;
  const crew = `${plural(result.chains, "chain")} on ${plural(result.threads, "thread")}`;
  return [
    `${name}: ${plural(size, "phrase")} for ${plural(result.length, "byte")} (${result.model} model)`,
    `  LZ77         ${formatCount(lz77)} (${gain})`,
    `  lower bound  ${formatCount(lowerBound)} (${gap})${result.boundMethod === "branching" ? `, by ${METHODS.branching}` : ""}`,
    `  search       ${formatSeconds(result.seconds)}, ${crew}, ${plural(result.steps, "step")} each, seed ${result.seed}`,
    `  stopped      ${STOPS[result.stop]}`,
    `  scheme       ${output ?? kept ?? "not saved; use -o FILE"}`,
    ...(result.run === null ? [] : [`  run          ${result.run}`]),
  ];
}
