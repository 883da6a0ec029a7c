import type { SearchPlan } from "../engine/plan/plan.js";
import { listChoices, timeSpent } from "../engine/plan/plan.js";
import type { SearchSummary } from "../engine/result.js";
import { BEST_FILE, type RunFolder } from "../runs/folder.js";
import type { Manifest } from "../runs/manifest.js";
import { readStoredScheme, readTrace, unlessDamaged } from "../runs/read-run.js";
import { summarySchema } from "../runs/schemas.js";
import type { TracePoint } from "../runs/trace.js";
import { requireMemoryFor } from "../scheme/memory.js";
import { verify } from "../scheme/validate.js";
import { formatCount, formatSeconds, percent } from "../support/wording.js";
import { type Line, movesChart, sizeChart, temperatureChart } from "./charts.js";
import { facts, type Html, section, table } from "./html.js";
import { schemeSection } from "./scheme-picture.js";

const MOST_LINES = 64;

/** The report of one search: its figures, its chains over time, its moves and its best scheme. */
export function searchSections(folder: RunFolder, manifest: Manifest): Html[] {
  // A resumed run goes back to its checkpoint, and what came after that is replaced.
  const trace: TracePoint[] = [];
  for (const point of readTrace(folder)) {
    while (trace.length > 0 && trace[trace.length - 1].seconds > point.seconds) trace.pop();
    trace.push(point);
  }
  const last = trace.at(-1);
  if (last === undefined) return [section("Nothing yet", "The run has not got to its first scheme.")];
  const summary = manifest.status === "running" ? undefined : summarySchema.safeParse(manifest.result).data;
  const { lz77, lowerBound, size, seconds } = summary ?? { ...last, size: last.best };
  const byChain = (field: "sizes" | "temperatures"): Line[] =>
    last.sizes.slice(0, MOST_LINES).map((_, chain) => ({
      name: `chain ${chain + 1}`,
      points: trace.map((point) => [point.seconds, point[field][chain]]),
    }));
  return [
    facts([
      ["Phrases", formatCount(size)],
      ["LZ77", lz77 === 0 && size > 0 ? "not yet known" : formatCount(lz77)],
      ["Lower bound", formatCount(lowerBound)],
      ["Gap", size <= lowerBound ? "optimal" : percent(size - lowerBound, lowerBound)],
      ["Time", formatSeconds(seconds)],
      ["Steps a chain", formatCount(last.steps)],
    ]),
    section(
      "Size against time",
      "Each chain's size at the end of its rounds.",
      sizeChart(byChain("sizes"), lz77, lowerBound),
    ),
    section(
      "The ladder",
      "Each chain's temperature. Lines cross where two chains swap rungs.",
      temperatureChart(byChain("temperatures")),
      summary && ladderTable(summary),
    ),
    ...(summary ? planSection(summary.plan) : []),
    ...(summary ? movesSection(summary.moves) : []),
    ...storedSchemeSection(folder, BEST_FILE, "The scheme"),
  ];
}

/** Runs of earlier releases have no plan. */
function planSection(plan: SearchPlan): Html[] {
  const rows = listChoices(plan).map(([topic, { choice, reason }]) => [topic, choice, reason]);
  if (rows.length === 0) return [];
  const tables = [table(["What", "Choice", "Reason"], rows, 3), table(["Phase", "Time"], timeSpent(plan))];
  return [section("The plan", "What the search chose, and where its time went.", ...tables)];
}

export function ladderTable({ ladder: { temperatures, swapRates, roundTrips } }: SearchSummary): Html {
  const rows = temperatures.map((temperature, rung) => [
    `${rung + 1}`,
    temperature.toFixed(4),
    rung < swapRates.length ? percent(swapRates[rung], 1) : "-",
  ]);
  return table(
    ["Rung", "Last temperature", "Swaps with the next rung"],
    [...rows, ["Round trips", "", formatCount(roundTrips)]],
  );
}

export function movesSection(moves: SearchSummary["moves"]): Html[] {
  if (moves.every(({ proposed }) => proposed === 0)) return [];
  return [
    section(
      "Acceptance by kind of move",
      "A slide is a growth that keeps its source, and is counted as one only when it does.",
      movesChart(moves),
    ),
  ];
}

/** The picture of a stored scheme, once it has been checked; or why there is none. */
export function storedSchemeSection(folder: RunFolder, name: string, title: string): Html[] {
  const sections: Html[] = [];
  const draw = (): void => {
    const scheme = readStoredScheme(folder, name);
    requireMemoryFor("decoding", scheme);
    verify(scheme);
    sections.push(schemeSection(title, scheme));
  };
  const fault = (code: string): string => (code === "OUT_OF_MEMORY" ? "too large for the free memory" : "damaged");
  if (folder.has(name))
    unlessDamaged(draw, ({ code }) => sections.push(section(title, `The file ${name} is ${fault(code)}.`)));
  return sections;
}
