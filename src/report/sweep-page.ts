import * as z from "zod";
import type { SearchSummary } from "../engine/result.js";
import { bestFileOf } from "../runs/best-schemes.js";
import type { RunFolder } from "../runs/folder.js";
import type { Manifest } from "../runs/manifest.js";
import { type Row, readRows } from "../runs/rows.js";
import { groupBy } from "../support/statistics.js";
import { formatCount, formatSeconds } from "../support/wording.js";
import { describeVariant, groupsOf, groupTable, summarise } from "../sweep/table.js";
import { verdictOf } from "../sweep/tune-verdict.js";
import { COMPARISON_STAGE, PILOT_STAGE } from "../sweep/tuning.js";
import { heightChart, type Line, sizeChart, spreadChart } from "./charts.js";
import { facts, type Html, html, section, table } from "./html.js";
import { ladderTable, movesSection, storedSchemeSection } from "./search-page.js";

/** Beyond these a page gets too heavy to open. The table always has every group. */
const MOST_TEXTS = 12;
const MOST_LINES = 200;
const MOST_GROUPS = 40;

const findingSchema = z.object({
  verdict: z.enum(["better", "worse", "noise", "nothing-to-tune", "no-time"]),
  comparison: z.object({ pairs: z.number(), change: z.number(), p: z.number() }).nullable(),
});

const nameOf = ({ variant }: Row): string => describeVariant(variant) || "defaults";

/** The report of a sweep; or of a tuning, with its verdict and its race before the runs of the final comparison. */
export function sweepSections(folder: RunFolder, manifest: Manifest): Html[] {
  const rows = readRows(folder).filter(({ input }) => input < manifest.inputs.length);
  if (manifest.kind === "sweep") return runSections(folder, manifest, rows);
  const finding = findingSchema.safeParse(manifest.result).data;
  const raced = rows.filter(({ stage }) => stage !== PILOT_STAGE && stage !== COMPARISON_STAGE);
  const compared = rows.filter(({ stage }) => stage === COMPARISON_STAGE);
  return [
    html`<p>${finding ? verdictOf(finding) : "The tuning has not come to a verdict."}</p>`,
    ...(raced.length > 0 ? [raceSection(raced)] : []),
    ...(compared.length > 0 ? runSections(folder, manifest, compared) : []),
  ];
}

/** Each run against the mean of all runs with the same text and seed. */
function raceSection(rows: Row[]): Html {
  const excess = new Map<Row, number>();
  for (const rivals of groupBy(rows, ({ input, summary }) => `${input} ${summary.seed}`)) {
    const mean = rivals.reduce((sum, { summary }) => sum + summary.size, 0) / rivals.length;
    for (const row of rivals) excess.set(row, Number((100 * (row.summary.size / mean - 1)).toFixed(3)));
  }
  const groups = groupBy(rows, nameOf).sort((a, b) => b.length - a.length);
  const spread = groups.map((group) => ({ name: nameOf(group[0]), values: group.map((row) => excess.get(row) ?? 0) }));
  const note =
    "A dot for each run, against the mean of the runs with the same text and seed. Those that stayed in longest come first.";
  return section(
    "The race",
    note,
    spreadChart(spread, "size against the others (%)", (value) => `${value > 0 ? "+" : ""}${Number(value.toFixed(3))}`),
  );
}

function runSections(folder: RunFolder, { inputs }: Manifest, rows: Row[]): Html[] {
  if (rows.length === 0) return [section("Nothing yet", "No run has finished.")];
  const files = inputs.map(({ name }) => name);
  const { header, lines, textColumns } = groupTable(summarise(rows, files));
  const byText = groupBy(rows, ({ input, summary }) => `${input} ${summary.model}`);
  return [
    facts([
      ["Runs", formatCount(rows.length)],
      ["Time in all", formatSeconds(rows.reduce((sum, { summary }) => sum + summary.seconds, 0))],
    ]),
    table(header, lines, textColumns),
    ...byText.slice(0, MOST_TEXTS).flatMap((own) => textSections(folder, own, inputs[own[0].input])),
    ...(byText.length > MOST_TEXTS ? [html`<p class="note">Only the first ${MOST_TEXTS} texts are drawn.</p>`] : []),
    ...movesSection(addMoves(rows.map(({ summary }) => summary))),
  ];
}

function textSections(folder: RunFolder, rows: Row[], { name, sha256 }: Manifest["inputs"][number]): Html[] {
  const groups = groupsOf(rows).slice(0, MOST_GROUPS);
  const [{ summary: best }] = rows.toSorted((a, b) => a.summary.size - b.summary.size);
  const lowerBound = rows.reduce((most, { summary }) => Math.max(most, summary.lowerBound), 0);
  const lines = groups.flatMap((group) =>
    group.slice(0, Math.ceil(MOST_LINES / groups.length)).map(
      (row): Line => ({
        name: `seed ${row.summary.seed}`,
        group: groups.length > 1 ? nameOf(row) : undefined,
        points: row.curve,
      }),
    ),
  );
  const spread = groups.map((group) => ({
    name: groups.length > 1 ? nameOf(group[0]) : "all seeds",
    values: group.map(({ summary }) => summary.size),
  }));
  const limited = rows.flatMap(({ summary: { maxHeight, size } }) => (maxHeight === null ? [] : { maxHeight, size }));
  const hasHeights = new Set(limited.map(({ maxHeight }) => maxHeight)).size > 1;
  const aboutHeights = `A dot for each run, and a line through the best under each limit (${best.model} model).`;
  return [
    ...(hasHeights ? [section(`${name}: size against height`, aboutHeights, heightChart(limited, best.lz77))] : []),
    section(
      `${name}: size against time`,
      `The best size so far, with a line for each run (${best.model} model).`,
      sizeChart(lines, best.lz77, lowerBound),
    ),
    section(
      `${name}: the spread over seeds`,
      "Where the runs ended. A number counts the runs that share a dot.",
      spreadChart(spread, "phrases"),
    ),
    section(`${name}: the ladder`, `Of the best run, with seed ${best.seed}.`, ladderTable(best)),
    ...storedSchemeSection(folder, bestFileOf(sha256, best), `${name}: the best scheme`),
  ];
}

function addMoves(summaries: SearchSummary[]): SearchSummary["moves"] {
  return groupBy(
    summaries.flatMap(({ moves }) => moves),
    ({ kind }) => kind,
  ).map((same) => ({
    kind: same[0].kind,
    proposed: same.reduce((sum, { proposed }) => sum + proposed, 0),
    accepted: same.reduce((sum, { accepted }) => sum + accepted, 0),
  }));
}
