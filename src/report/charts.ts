import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { SearchSummary } from "../engine/result.js";
import { groupBy } from "../support/statistics.js";
import { formatCount, printable } from "../support/wording.js";
import { Html, html, legend } from "./html.js";

/** Mid tones, which read on white and on near-black alike. */
export const COLOURS = ["#3d85e0", "#e8833a", "#2fa77a", "#c45fc0", "#d1a416", "#e0566b", "#3fb2c9", "#8b7be0"];
export const WIDTH = 880;
const MOST_NAMED_LINES = 8;

/** Draws a plot as inline SVG, without a browser. */
export function chart(options: Plot.PlotOptions): Html {
  const { document } = parseHTML("<html></html>");
  const style = { fontSize: "12px", background: "transparent", overflow: "visible" };
  return new Html(
    Plot.plot({ document, width: WIDTH, marginLeft: 64, marginBottom: 40, marginTop: 30, style, ...options }).outerHTML,
  );
}

export interface Line {
  name: string;
  /** Lines of one colour, where there are too many to tell apart. */
  group?: string;
  points: [seconds: number, value: number][];
}

function lineMarks(lines: Line[]): { marks: Plot.Markish[]; key: Html } {
  const isNamed = lines.length <= MOST_NAMED_LINES;
  const groups = groupBy(lines, (line) => line.group ?? (isNamed ? line.name : "each line"));
  const colour = (at: number): string => COLOURS[at % COLOURS.length];
  const marks = groups.flatMap((group, at) =>
    group.map(({ points }) =>
      Plot.line(points, {
        stroke: colour(at),
        curve: "step-after",
        strokeWidth: isNamed ? 1.5 : 1,
        strokeOpacity: isNamed ? 0.9 : 0.5,
        clip: true,
      }),
    ),
  );
  const named = groups.map(([line], at): [string, string] => [line.group ?? line.name, colour(at)]);
  return { marks, key: groups.length > 1 ? legend(named) : html`` };
}

export function wholeNumbers(value: number): string {
  return Number.isInteger(value) ? formatCount(value) : "";
}

/** Size against time, between lines for LZ77 and the lower bound, as in Figure 9 of Russo et al. */
export function sizeChart(lines: Line[], lz77: number, lowerBound: number): Html {
  const sizes = lines.flatMap(({ points }) => points.map(([, size]) => size));
  const highest = sizes.reduce((most, size) => Math.max(most, size), lz77);
  const lowest = sizes.reduce((least, size) => Math.min(least, size), highest);
  // A start from explicit symbols would flatten all that follows, so the view ends well below it.
  const top = Math.min(highest, 2 * Math.max(lz77, lowest));
  const rule = (label: string, size: number, dash: string, dy: number): Plot.Markish => [
    Plot.ruleY([size], { strokeDasharray: dash, strokeOpacity: 0.7 }),
    Plot.text([size], { y: size, text: () => `${label} ${formatCount(size)}`, frameAnchor: "right", dy }),
  ];
  const { marks, key } = lineMarks(lines);
  const margin = Math.max(0.5, 0.1 * (top - lowerBound));
  return html`${key}${chart({
    height: 340,
    x: { label: "seconds", zero: true },
    y: { label: "phrases", grid: true, domain: [lowerBound - margin, top + margin], tickFormat: wholeNumbers },
    marks: [...(lz77 > 0 ? [rule("LZ77", lz77, "2,3", -9)] : []), rule("lower bound", lowerBound, "7,4", 10), ...marks],
  })}`;
}

/** Size against the limit on the height, with a line for LZ77, which has no limit. */
export function heightChart(runs: { maxHeight: number; size: number }[], lz77: number): Html {
  const sorted = runs.toSorted((a, b) => a.maxHeight - b.maxHeight || a.size - b.size);
  const bests = groupBy(sorted, ({ maxHeight }) => maxHeight).map(([best]) => best);
  const place = { x: "maxHeight", y: "size" };
  return chart({
    height: 340,
    x: { type: "point", label: "limit on the height", domain: bests.map(({ maxHeight }) => maxHeight) },
    y: { label: "phrases", grid: true, zero: true, nice: true, tickFormat: wholeNumbers },
    marks: [
      Plot.ruleY([lz77], { strokeDasharray: "2,3", strokeOpacity: 0.7 }),
      Plot.text([lz77], { y: lz77, text: () => `LZ77 ${formatCount(lz77)}`, frameAnchor: "left", dx: 6, dy: 10 }),
      Plot.line(bests, { ...place, stroke: COLOURS[0] }),
      Plot.dot(sorted, { ...place, fill: COLOURS[0], fillOpacity: 0.55 }),
      Plot.text(bests, { ...place, text: ({ size }) => formatCount(size), dy: -12 }),
    ],
  });
}

export function temperatureChart(lines: Line[]): Html {
  const { marks, key } = lineMarks(lines);
  return html`${key}${chart({ height: 220, x: { label: "seconds", zero: true }, y: { label: "temperature", grid: true, zero: true, nice: true }, marks })}`;
}

export function movesChart(moves: SearchSummary["moves"]): Html {
  const used = moves
    .filter(({ proposed }) => proposed > 0)
    .map((move) => ({ ...move, share: (100 * move.accepted) / move.proposed }));
  const label = ({ share, proposed }: (typeof used)[number]): string =>
    `${share.toFixed(1)}% of ${formatCount(proposed)}`;
  return chart({
    height: 60 + 30 * used.length,
    marginTop: 5,
    marginRight: 150,
    x: { label: "accepted (%)", domain: [0, 100], grid: true },
    y: { label: null, domain: used.map(({ kind }) => kind), tickSize: 0 },
    marks: [
      Plot.barX(used, { x: "share", y: "kind", fill: COLOURS[0] }),
      Plot.text(used, { x: "share", y: "kind", text: label, textAnchor: "start", dx: 6 }),
    ],
  });
}

/** A row of dots for each group, each dot as large as the number of runs that ended there. */
export function spreadChart(groups: { name: string; values: number[] }[], label: string, format = wholeNumbers): Html {
  const dots = groups.flatMap(({ values }, row) =>
    groupBy(values, (value) => value).map((same) => ({ row, value: same[0], count: same.length })),
  );
  const names = groups.map(({ name }) => printable(name).slice(0, 48));
  const most = dots.reduce((largest, { count }) => Math.max(largest, count), 4);
  return chart({
    height: 60 + 36 * groups.length,
    marginTop: 5,
    marginLeft: 24 + 7 * Math.max(...names.map((name) => name.length)),
    x: { label, grid: true, inset: 24, tickFormat: format },
    y: {
      type: "point",
      label: null,
      domain: names.map((_, row) => row),
      tickFormat: (row: number) => names[row],
      tickSize: 0,
    },
    r: { domain: [0, most], range: [0, 14] },
    marks: [
      Plot.dot(dots, { x: "value", y: "row", r: "count", fill: COLOURS[0], fillOpacity: 0.55 }),
      Plot.text(
        dots.filter(({ count }) => count > 1),
        { x: "value", y: "row", text: "count", fontSize: 10 },
      ),
    ],
  });
}
