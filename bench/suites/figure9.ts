import { writeFileSync } from "node:fs";
import * as Plot from "@observablehq/plot";
import { Chain } from "../../src/anneal/chain.js";
import { freshState } from "../../src/anneal/chain-state.js";
import { MOVES, type MovesName } from "../../src/anneal/moves/moves.js";
import { temperatureAt } from "../../src/anneal/schedules.js";
import { attractorProblem } from "../../src/bound/attractor/small-attractor.js";
import { alone } from "../../src/bound/hitting-set/jobs.js";
import { Problem } from "../../src/bound/hitting-set/problem.js";
import { simpleBound } from "../../src/bound/simple-bounds.js";
import { forestFor } from "../../src/engine/plan/forests.js";
import { temperaturesFor } from "../../src/engine/plan/temperatures.js";
import { isSparse } from "../../src/engine/plan/thresholds.js";
import { generate } from "../../src/index.js";
import { literals } from "../../src/parse/literals.js";
import { lz77 } from "../../src/parse/lz77.js";
import { COLOURS, chart } from "../../src/report/charts.js";
import { verifyOn } from "../../src/scheme/validate.js";
import { buildIndex } from "../../src/suffix/build.js";
import type { TextIndex } from "../../src/suffix/text-index.js";
import { median } from "../../src/support/statistics.js";
import { NEVER_STOP } from "../../src/support/stop.js";
import type { Context } from "../context.js";
import { skip, table } from "../output.js";

const SEEDS = 8;
const MOST_PASSES = 2000;
const STEPS = 100_000;
const [PANEL_WIDTH, PANEL_HEIGHT, HEADER] = [440, 270, 34];
const STROKES: Record<MovesName, string> = { paper: COLOURS[1], tuned: COLOURS[0] };

const TEXTS: Record<string, Uint8Array> = {
  "Fibonacci, 233 letters": generate("fibonacci", { order: 13 }),
  "Thue-Morse, 2,048 letters": generate("thue-morse", { order: 11 }),
  "de Bruijn, order 10": generate("de-bruijn", { order: 10 }),
  "Planted, 300 letters": generate("planted", { length: 300, symbols: 14 }),
};

/** Steps and best sizes of one chain from explicit symbols, under the default schedule. */
function descend(index: TextIndex, moves: MovesName, seed: number, z: number): [number, number][] {
  const start = literals(index.text, "terminated");
  const { hot, cold } = temperaturesFor(z, { moves });
  const settings = { moves, fewPhrases: isSparse(z) };
  const forest = {
    kind: forestFor({ kind: "whole", length: start.length }, start.size, { moves }),
    isReplaceable: true,
  };
  const state = freshState(start, seed, 0);
  const chain = new Chain({ index, settings, forest, state, shouldStop: NEVER_STOP });
  const points: [number, number][] = [];
  while (chain.steps < STEPS && !chain.isStuck()) {
    chain.run(Math.ceil(Math.max(20, chain.steps / 12)), temperatureAt("geometric", hot, cold, chain.steps / STEPS));
    points.push([chain.steps, chain.bestCost]);
  }
  verifyOn(chain.best(), index.text);
  return points;
}

async function hittingSetBound(text: Uint8Array): Promise<number> {
  const spec = attractorProblem(buildIndex(text).buffers, Number.POSITIVE_INFINITY);
  const problem = await Problem.build(alone(NEVER_STOP), spec, 1);
  return (await problem.solve(() => problem.passes >= MOST_PASSES)).size;
}

/** The four panels of Figure 9 of Russo et al., with their moves beside ours. */
export async function figure9({ figure }: Context): Promise<void> {
  const row = table(`Median sizes of ${SEEDS} chains, in the terminated model`, [
    "Text",
    "LZ77",
    "Paper's moves",
    "Tuned moves",
    "Bound",
  ]);
  const bounds = await Promise.all(Object.values(TEXTS).map(hittingSetBound));
  const panels = Object.entries(TEXTS).map(([title, text], at) => {
    const index = buildIndex(text);
    const z = lz77(index, "terminated").size;
    const bound = Math.max(simpleBound(index, "terminated").size, bounds[at]);
    const runs = MOVES.toReversed().map((moves) => ({
      moves,
      curves: Array.from({ length: SEEDS }, (_, seed) => descend(index, moves, seed, z)),
    }));
    row(
      title,
      z,
      ...runs.map(({ curves }) => String(median(curves.map((points) => points[points.length - 1][1])))),
      bound,
    );
    const { markup } = chart({
      width: PANEL_WIDTH,
      height: PANEL_HEIGHT,
      marginLeft: 44,
      x: { type: "log", label: "steps", domain: [100, STEPS] },
      y: {
        label: `phrases: ${title}`,
        grid: true,
        domain: [Math.max(0, bound - z / 4), z + Math.max(z / 2, 4)],
        ticks: 5,
      },
      marks: [
        Plot.ruleY([z], { strokeDasharray: "2,3" }),
        Plot.ruleY([bound], { strokeDasharray: "7,4" }),
        runs.flatMap(({ moves, curves }) =>
          curves.map((points) =>
            Plot.line(points, { stroke: STROKES[moves], strokeOpacity: 0.65, strokeWidth: 1.3, clip: true }),
          ),
        ),
        runs.map(({ moves, curves }) =>
          Plot.dot(
            curves.map((points) => points[points.length - 1]),
            { fill: STROKES[moves], r: 2.5 },
          ),
        ),
      ],
    });
    return `<g transform="translate(${(at % 2) * PANEL_WIDTH},${HEADER + (at >> 1) * PANEL_HEIGHT})">${markup}</g>`;
  });
  if (figure === undefined) return skip("the picture", "give --figure FILE");
  const key = `<tspan fill="${STROKES.paper}">━ the paper's moves</tspan><tspan dx="24" fill="${STROKES.tuned}">━ tuned moves</tspan><tspan dx="24">dotted: LZ77</tspan><tspan dx="24">dashed: lower bound</tspan>`;
  const frame = `xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${2 * PANEL_WIDTH} ${HEADER + 2 * PANEL_HEIGHT}" color="#1c2128" font-family="system-ui, sans-serif"`;
  const title = "<title>Size against steps on four words</title>";
  writeFileSync(
    figure,
    `<svg ${frame}>${title}<rect width="100%" height="100%" fill="#fff"/><text x="44" y="22" font-size="14">${key}</text>${panels.join("")}</svg>\n`,
  );
}
