import { readFileSync, writeFileSync } from "node:fs";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import * as Plot from "@observablehq/plot";
import { openReader } from "../../src/index.js";
import { COLOURS, chart } from "../../src/report/charts.js";
import { Random } from "../../src/support/random.js";
import { median } from "../../src/support/statistics.js";
import { type Context, pick, type Specimen, scratchFile } from "../context.js";
import { judge, judgeAtMost, skip, table } from "../output.js";
import { bimacro, bimacroJson, search } from "../processes.js";

type Goal = [height: number, lzhb: number, floor: number, aim: number];

/** For each text, the seconds of a search and its goals. lzhb's sizes are those of `lzhb3 -s -z` at commit 928d7fa. */
const GOALS: Record<string, [number, ...Goal[]]> = {
  "alice29.txt": [10, [4, 30_253, 22_650, 21_500], [8, 23_271, 20_800, 20_200], [16, 22_897, 20_100, 19_800]],
  "lcet10.txt": [10, [8, 54_421, 49_200, 47_500]],
  "semver-history.txt": [10, [4, 116_004, 6400, 5500], [8, 11_635, 4550, 4200], [16, 5119, 4230, 3900]],
  "commonmark-history.txt": [30, [8, 2_512_966, 44_000, 36_000], [16, 109_452, 40_000, 29_000]],
  "sars-cov-2.dna": [30, [8, 1_839_859, 32_000, 22_000], [16, 23_951, 19_000, 17_000]],
  "saureus.dna": [60, [8, 1_323_303, 640_000, 480_000], [16, 414_307, 409_000, 380_000]],
};

/** Searches under a limit on the height, beside lzhb. */
export async function heights(context: Context): Promise<void> {
  const row = table("Searches under a limit on the height", ["Text", "Height", "Seconds", "lzhb", "bimacro"]);
  for (const { name, path } of [...context.small, ...context.large, ...context.long]) {
    const [seconds, ...goals] = GOALS[name] ?? (context.isCorpus ? [0] : [10, [8, 0, 0, 0]]);
    for (const [height, lzhb, floor, aim] of goals) {
      const { result, wall } = search(path, "--max-height", height, "--time", seconds * context.scale, "--threads", 2);
      row(name, height, wall, lzhb || "-", result.size);
      if (floor > 0) judgeAtMost(context, `${name}: the size within ${height}`, result.size, floor, aim);
    }
  }
}

const CURVE = { heights: [2, 3, 4, 6, 8, 12, 16, 32], seconds: 4, texts: ["alice29.txt", "semver-history.txt"] };

/** Size against height, as a multiple of the size without a limit. */
export async function heightCurve({ small, scale, figure }: Context): Promise<void> {
  const row = table(`Sizes by the limit on the height, after ${CURVE.seconds} s`, [
    "Text",
    ...CURVE.heights.map(String),
    "No limit",
  ]);
  const marks = pick(small, ...CURVE.texts).flatMap(({ name, path }, at) => {
    const sizeWith = (...flags: (string | number)[]): number =>
      search(path, "--time", CURVE.seconds * scale, "--threads", 2, "--no-bound", ...flags).result.size;
    const [sizes, free] = [CURVE.heights.map((height) => sizeWith("--max-height", height)), sizeWith()];
    row(name, ...sizes, free);
    const points = sizes.map((size, step) => [CURVE.heights[step], size / free]);
    return [
      Plot.line(points, { stroke: COLOURS[at], marker: "dot" }),
      Plot.text([points[0]], { text: () => name, fill: COLOURS[at], textAnchor: "start", dx: 10, dy: -6 }),
    ];
  });
  if (figure === undefined) return skip("the picture", "give --figure FILE");
  const { markup } = chart({
    width: 640,
    height: 300,
    style: { fontSize: "12px", background: "#fff", color: "#1c2128" },
    x: { type: "log", label: "limit on the height", ticks: CURVE.heights, tickFormat: String },
    y: {
      label: "size, against that without a limit",
      grid: true,
      nice: true,
      tickFormat: (times: number) => `${times} ×`,
    },
    marks: [Plot.ruleY([1], { strokeDasharray: "2,3" }), ...marks],
  });
  writeFileSync(figure, `${markup.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ')}\n`);
}

/** For each text: the limit, the seconds, and the floor and the aim of the compressed bytes. */
const ACCESS: Record<string, [number, number, number?, number?]> = {
  "commonmark-history.txt": [16, 30, 220_000, 120_000],
  "revisions.txt": [24, 120],
};
/** The size of revisions.txt without a limit, from the suite `long`. */
const FREE_REVISIONS = 79_467;
const READ = { bytes: 100, block: 2 ** 16, turns: 9, each: 500 };

/** Compressed files that are read anywhere: their size, a read beside zlib, and `extract` as a process. */
export async function access(context: Context): Promise<void> {
  const header = [
    "Text",
    "Height",
    "Phrases",
    "Bytes",
    "Memory",
    "One read (µs)",
    "zlib (µs)",
    "`extract` against `--version`",
    "Memory of `extract` (MB)",
  ];
  const row = table("Reading from a compressed file", header);
  const file = scratchFile(context, "access.bmz");
  const texts = [...context.large, ...context.long].filter(({ name }) => name in ACCESS || !context.isCorpus);
  for (const specimen of texts) {
    const { name, path, length } = specimen;
    const [height, seconds, floor, aim] = ACCESS[name] ?? [16, 30];
    const flags = ["--max-height", height, "--time", seconds * context.scale, "--threads", 2, "-o", file, "--force"];
    const { result, peak } = bimacroJson<{ size: number; bytes: number }>("compress", path, ...flags);
    const [read, inflate] = microseconds(file, specimen);
    const turns = Array.from({ length: READ.turns }, () => [
      bimacro("extract", file, `${length >> 1}:${(length >> 1) + READ.bytes}`),
      bimacro("--version"),
    ]);
    const ratio = median(turns.map(([extract, version]) => extract.wall / version.wall));
    const megabytes = Math.round(turns[0][0].peak / 1e6);
    row(
      name,
      height,
      result.size,
      result.bytes,
      (peak / length).toFixed(1),
      read.toFixed(1),
      inflate.toFixed(1),
      ratio.toFixed(2),
      megabytes,
    );
    if (floor !== undefined) {
      judgeAtMost(context, `${name}: the compressed bytes`, result.bytes, floor, aim);
      for (const [kind, times] of [
        ["floor", 5],
        ["aim", 30],
      ] as const)
        judge(context, kind, inflate >= times * read, `${name}: a read is ${times} times as fast as inflating a block`);
    }
    if (name !== "revisions.txt") continue;
    judgeAtMost(context, `${name}: the size against that without a limit`, result.size / FREE_REVISIONS, 4, 2);
    judgeAtMost(context, `${name}: the peak in bytes a symbol`, peak / length, 4, 2);
    judgeAtMost(context, `${name}: the time of extract against --version`, ratio, 5, 2);
    judgeAtMost(context, `${name}: the peak of extract in MB`, megabytes, 200, 100);
  }
}

/** For a read at a random place, and for inflating a random block. They take turns. */
function microseconds(file: string, { path, length }: Specimen): [read: number, inflate: number] {
  const [reader, text, random] = [openReader(readFileSync(file)), readFileSync(path), new Random(1)];
  const places = (): number[] => Array.from({ length: READ.each }, () => random.below(length - READ.block));
  const blocks = places().map((from) => deflateRawSync(text.subarray(from, from + READ.block)));
  const each = <Item>(items: Item[], work: (item: Item) => unknown): number => {
    const began = performance.now();
    for (const item of items) work(item);
    return (1000 * (performance.now() - began)) / items.length;
  };
  for (const from of places()) {
    if (!text.subarray(from, from + READ.bytes).equals(reader.slice(from, from + READ.bytes)))
      throw new Error(`the read at ${from} is wrong`);
  }
  const turns = Array.from({ length: READ.turns }, () => [
    each(places(), (from) => reader.slice(from, from + READ.bytes)),
    each(blocks, (block) => inflateRawSync(block, { chunkSize: READ.block + 1 })),
  ]);
  return [median(turns.map(([read]) => read)), median(turns.map(([, inflate]) => inflate))];
}
