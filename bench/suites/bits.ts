import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import type { CompressResult } from "../../src/index.js";
import { type Context, scratchFile } from "../context.js";
import { change, geometricMean, judge, judgeAtMost, table } from "../output.js";
import { bimacro, bimacroJson, type Timed, timed, type Words } from "../processes.js";

const RIVALS: Record<string, string[]> = {
  gzip: ["-9"],
  bzip2: ["-9"],
  xz: ["-9e"],
  zstd: ["--ultra", "-22", "--long", "-q"],
};
const CODE = "rice";
const REPETITIVE = ["semver-history.txt", "commonmark-history.txt", "saureus.dna"];

/** Compressed sizes, as in Table 6.1 of Ferragina, Nitto and Venturini. Every file is decompressed and compared. */
export async function bits(context: Context): Promise<void> {
  const present = Object.keys(RIVALS).filter((program) => spawnSync(program, ["--help"]).error === undefined);
  const header = [
    "Text",
    ...present,
    ...["fixed", "rightmost", "optimal", "anneal"].map((parse) => `\`${parse}\``),
    "Default",
    "Its seconds",
  ];
  const row = table(`Compressed bytes, with ${5 * context.scale} s of annealing for \`anneal\``, header);
  const packed = scratchFile(context, "packed.bmz");
  const met = { trips: true, order: true, gzip: true };
  const gains: number[] = [];
  for (const { name, path, length } of [...context.small, ...context.large]) {
    const compress = (...flags: Words): Timed<CompressResult> => {
      const run = bimacroJson<CompressResult>("compress", path, "-o", packed, "--force", ...flags);
      met.trips &&= bimacro("decompress", packed, "--stdout").result.equals(readFileSync(path));
      return run;
    };
    const rivals = Object.fromEntries(
      present.map((program) => [program, timed(program, [...RIVALS[program], "-c", path])]),
    );
    const fixed = compress("--parse", "fixed");
    const [rightmost, optimal] = ["rightmost", "optimal"].map((parse) => compress("--parse", parse, "--code", CODE));
    const anneal = compress("--parse", "anneal", "--code", CODE, "--time", optimal.wall + 5 * context.scale);
    const standard = compress();
    const sizes = [fixed, rightmost, optimal, anneal].map(({ result }) => result.bytes);
    row(
      name,
      ...present.map((program) => rivals[program].result.length),
      ...sizes,
      standard.result.bytes,
      standard.wall.toFixed(1),
    );
    gains.push(anneal.result.bits / optimal.result.bits);
    met.order &&= anneal.result.bits <= optimal.result.bits && optimal.result.bits <= rightmost.result.bits;
    if (length > 100_000 && rivals.gzip) met.gzip &&= standard.result.bytes < rivals.gzip.result.length;
    if (name === "lcet10.txt" && rivals.xz)
      judgeAtMost(context, `${name}: the optimal parse's time against xz's`, optimal.wall / rivals.xz.wall, 20);
    if (name === "commonmark-history.txt") judgeAtMost(context, `${name}: the default's seconds`, standard.wall, 120);
    if (REPETITIVE.includes(name) && rivals.xz)
      judge(context, "aim", standard.result.bytes < rivals.xz.result.length, `${name}: the default is smaller than xz`);
  }
  judge(context, "floor", met.trips, "every parse round-trips");
  judge(context, "floor", met.order, "anneal ≤ optimal ≤ rightmost in bits");
  if (present.includes("gzip"))
    judge(context, "floor", met.gzip, "the default is smaller than gzip on every text over 100 kB");
  judge(
    context,
    "aim",
    geometricMean(gains) <= 0.97,
    `anneal has 3% fewer bits than optimal (${change(geometricMean(gains), 1)} in the geometric mean)`,
  );
}
