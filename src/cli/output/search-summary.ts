import { AS_SET, SIMPLE_BOUNDS_ONLY } from "../../engine/plan/plan.js";
import type { StopReason } from "../../engine/result.js";
import { SearchError, type SearchResult, summaryOf } from "../../engine/result.js";
import { BEST_FILE, RunFolder } from "../../runs/folder.js";
import type { SearchProgress } from "../../runs/launch-search.js";
import { schemeToJson } from "../../scheme/json.js";
import { lengthIn } from "../../support/units.js";
import { formatCount, formatSeconds, percent, plural } from "../../support/wording.js";
import type { JsonFlag, OutputFlags } from "../flags.js";
import { BOUND_METHOD_LABELS } from "./bound-methods.js";
import type { Explanation } from "./explanation.js";
import { writeOutput } from "./files.js";
import { print, printJson, warn } from "./terminal.js";

interface SearchDestination extends OutputFlags, JsonFlag {
  /** What the summary calls the input. */
  name: string;
  /** The folder of runs, unless the run is not saved. */
  runs: string | undefined;
  explanation?: Explanation;
  /** Whether the result is what a search had found before it failed. */
  hasFailed?: boolean;
}

const STOP_REASON_LABELS: Record<StopReason, string> = {
  time: "the time ran out",
  steps: "all steps were taken",
  target: "the target was reached",
  optimal: "the size met the lower bound",
  stuck: "no phrase was admissible",
  interrupted: "interrupted",
};

const PHASE_LABELS = {
  copies: "finding long copies",
  index: "building the index",
  parse: "parsing",
  check: "checking the scheme",
};

/** A search that fails on the way still has its best scheme written and printed. */
export function outputBestOnFailure<T>(work: Promise<T>, destination: SearchDestination): Promise<T> {
  return work.catch(async (error: unknown) => {
    if (error instanceof SearchError) await outputSearchResult(error.result, { ...destination, hasFailed: true });
    throw error;
  });
}

/** The text of the status line. */
export function searchStatus(event: SearchProgress): string {
  if (event.phase !== "anneal") return PHASE_LABELS[event.phase];
  const { progress, size, lowerBound, steps, temperature } = event;
  const done = `annealing ${Math.floor(100 * progress)}%`;
  return `${done}  ${plural(size, "phrase")}  bound ${formatCount(lowerBound)}  t ${temperature.toFixed(3)}  ${plural(steps, "step")}`;
}

/** Writes the scheme to `-o`, and prints the summary or its JSON. */
export async function outputSearchResult(result: SearchResult, destination: SearchDestination): Promise<void> {
  const savedFile =
    result.run === null || destination.runs === undefined
      ? undefined
      : new RunFolder(destination.runs, result.run).file(BEST_FILE);
  destination.explanation?.showAll(result.plan);
  for (const warning of result.warnings) warn(warning);
  try {
    if (destination.output !== undefined) await writeOutput(destination, schemeToJson(result.scheme));
  } catch (error) {
    if (savedFile !== undefined) warn(`the scheme is safe in ${savedFile}`);
    throw error;
  }
  if (destination.json)
    printJson({ input: destination.name, ...summaryOf(result), schemeFile: destination.output ?? savedFile ?? null });
  else if (destination.output !== "-") print(...summaryLines(result, destination, savedFile));
}

function summaryLines(
  result: SearchResult,
  { name, output, hasFailed }: SearchDestination,
  savedFile?: string,
): string[] {
  const { size, lz77, lowerBound } = result;
  const gain =
    size === lz77
      ? "the same"
      : `ours is ${percent(Math.abs(lz77 - size), lz77)} ${size < lz77 ? "smaller" : "larger"}`;
  const unlimited = result.maxHeight === null ? "" : "; it knows no limit on the height";
  const withinTwice =
    result.twoApproximation && result.kernel === null && size > 1.5 * lowerBound
      ? "; within twice the optimum by Theorem 1"
      : "";
  const gap = result.optimal
    ? "the scheme is optimal"
    : `gap ${percent(size - lowerBound, lowerBound)}${unlimited}${withinTwice}`;
  const { provers } = result.plan;
  const isWeak = provers?.choice === SIMPLE_BOUNDS_ONLY && provers.reason !== AS_SET && result.stop === "time";
  const chainsOnThreads = `${plural(result.chains, "chain")} ${result.threads > result.chains ? "shared by" : "on"} ${plural(result.threads, "thread")}`;
  return [
    `${name}: ${plural(size, "phrase")} for ${lengthIn(result.scheme)} (${result.model} model)`,
    ...(result.height === null
      ? []
      : [`  height       ${formatCount(result.height)} (the limit is ${result.maxHeight})`]),
    `  LZ77         ${formatCount(lz77)} (${gain}${unlimited})`,
    `  lower bound  ${formatCount(lowerBound)} (${gap})${result.boundMethod === "branching" ? `, by ${BOUND_METHOD_LABELS.branching}` : ""}`,
    ...(isWeak ? [`               only a simple bound: ${provers.reason}`] : []),
    ...(result.kernel === null
      ? []
      : [
          `  kernel       ${plural(result.kernel.length, "symbol")}, ${percent(result.kernel.length, result.length)} of the text`,
        ]),
    `  search       ${formatSeconds(result.seconds)}, ${chainsOnThreads}, ${plural(result.steps, "step")} each, seed ${result.seed}`,
    `  stopped      ${hasFailed && result.stop === "interrupted" ? "by an error" : STOP_REASON_LABELS[result.stop]}`,
    `  scheme       ${output ?? savedFile ?? "not saved; use -o FILE"}`,
    ...(result.run === null ? [] : [`  run          ${result.run}`]),
  ];
}
