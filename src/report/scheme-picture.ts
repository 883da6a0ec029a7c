import * as Plot from "@observablehq/plot";
import { copyLength, explicitPosition, type Scheme } from "../scheme/scheme.js";
import { formatCount, plural } from "../support/wording.js";
import { COLOURS, chart, WIDTH, wholeNumbers } from "./charts.js";
import { type Html, legend, section } from "./html.js";

const MOST_ARCS = 200;
const CELLS = 80;
const [BACKWARD, FORWARD] = COLOURS;
const KEY = legend([
  ["copies from earlier in the text", BACKWARD],
  ["copies from later in the text", FORWARD],
]);

interface Copy {
  start: number;
  source: number;
  length: number;
}

function* copiesOf(scheme: Scheme): Iterable<Copy> {
  for (let phrase = 0; phrase < scheme.size; phrase++) {
    const length = copyLength(scheme, phrase);
    if (length > 0) yield { start: scheme.starts[phrase], source: scheme.sources[phrase], length };
  }
}

/** A picture of where the phrases copy from: an arc for each in a small scheme, and a density map in a large one. */
export function schemeSection(title: string, scheme: Scheme): Html {
  const size = `${plural(scheme.size, "phrase")} in the ${scheme.model} model.`;
  return scheme.size <= MOST_ARCS
    ? section(
        title,
        `${size} Each arc leads from the middle of a copy to the middle of its source; dots are explicit symbols.`,
        KEY,
        arcs(scheme),
      )
    : section(
        title,
        `${size} The stronger a cell's colour, the more copies lead from that part of the text to that part.`,
        KEY,
        density(scheme),
      );
}

/** Half ellipses: above the text for sources further on, and below it for earlier ones. */
function arcs(scheme: Scheme): Html {
  const end = Math.max(1, scheme.starts[scheme.size]);
  const copies = [...copiesOf(scheme)];
  const farthest = Math.max(1, ...copies.map(({ start, source }) => Math.abs(source - start)));
  const colourOf = ({ start, source }: Copy): string => (source > start ? FORWARD : BACKWARD);
  const arc = ({ start, source, length }: Copy): [number, number][] => {
    const height = Math.sign(source - start) * (0.12 + 0.88 * Math.sqrt(Math.abs(source - start) / farthest));
    return Array.from({ length: 33 }, (_, at) => {
      const angle = (Math.PI * at) / 32;
      return [start + length / 2 + ((source - start) * (1 - Math.cos(angle))) / 2, height * Math.sin(angle)];
    });
  };
  const explicit = Array.from({ length: scheme.size }, (_, phrase) => explicitPosition(scheme, phrase)).filter(
    (position) => position >= 0,
  );
  return chart({
    height: 340,
    marginLeft: 20,
    marginTop: 5,
    x: { label: "position", domain: [0, end], tickFormat: wholeNumbers },
    y: { axis: null, domain: [-1.05, 1.05] },
    color: { type: "identity" },
    marks: [
      copies.map((copy) => Plot.line(arc(copy), { stroke: colourOf(copy), strokeWidth: 1.3, strokeOpacity: 0.75 })),
      Plot.rect(copies, {
        x1: "start",
        x2: ({ start, length }: Copy) => start + length,
        y1: -0.035,
        y2: 0.035,
        fill: colourOf,
        insetRight: 1,
      }),
      Plot.dot(explicit, { x: (position: number) => position + 0.5, y: 0, r: 2.5, fill: "currentColor" }),
    ],
  });
}

function density(scheme: Scheme): Html {
  const width = scheme.length / CELLS;
  const counts = new Int32Array(2 * CELLS * CELLS);
  for (const { start, source } of copiesOf(scheme)) {
    counts[2 * (Math.floor(start / width) * CELLS + Math.floor(source / width)) + Number(source > start)]++;
  }
  const most = counts.reduce((largest, count) => Math.max(largest, count), 1);
  const cells = [...counts.entries()]
    .filter(([, count]) => count > 0)
    .map(([at, count]) => {
      const [x, y] = [Math.floor(at / 2 / CELLS) * width, ((at >> 1) % CELLS) * width];
      const opacity = Number((0.1 + (0.9 * Math.log(count)) / Math.log(most + 1)).toFixed(2));
      return { x, y, right: x + width, top: y + width, colour: at % 2 === 1 ? FORWARD : BACKWARD, opacity };
    });
  const axis = { domain: [0, scheme.length], ticks: 5, tickFormat: formatCount };
  return chart({
    width: 0.75 * WIDTH,
    height: 0.7 * WIDTH,
    marginLeft: 84,
    x: { label: "position of the phrase", ...axis },
    y: { label: "position of its source", ...axis },
    color: { type: "identity" },
    opacity: { type: "identity" },
    marks: [
      Plot.rect(cells, {
        x1: "x",
        x2: "right",
        y1: "y",
        y2: "top",
        fill: "colour",
        fillOpacity: "opacity",
        shapeRendering: "crispEdges",
      }),
      Plot.frame({ strokeOpacity: 0.3 }),
    ],
  });
}
