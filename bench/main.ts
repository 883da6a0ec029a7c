import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { messageOf } from "../src/support/errors.js";
import { integer, oneOf, real } from "../src/support/options.js";
import type { Context, Specimen, Suite } from "./context.js";
import { generateCorpus, readCorpus, readLongTexts } from "./corpus.js";
import { describeMachine, printVerdicts } from "./output.js";
import { renew } from "./page/renew.js";
import { parts, thresholds } from "./suites/ablation.js";
import { beside } from "./suites/beside.js";
import { bits } from "./suites/bits.js";
import { bounds } from "./suites/bounds.js";
import { cluster } from "./suites/cluster.js";
import { defaults, levels } from "./suites/defaults.js";
import { exactWords, open, solved, whole } from "./suites/exact.js";
import { figure9 } from "./suites/figure9.js";
import { genomes } from "./suites/genomes.js";
import { hard, onTime } from "./suites/hard.js";
import { access, heightCurve, heights } from "./suites/heights.js";
import { index } from "./suites/index.js";
import { lockstep } from "./suites/lockstep.js";
import { long } from "./suites/long.js";
import { longBounds, searchBounds } from "./suites/long-bounds.js";
import { measures, table2 } from "./suites/measures.js";
import { memory } from "./suites/memory.js";
import { grammars, moreMeasures, periodDoubling } from "./suites/more-measures.js";
import { optima } from "./suites/optima.js";
import { presets } from "./suites/presets.js";
import { apart, sharing, worth } from "./suites/sharing.js";
import { sizes } from "./suites/sizes.js";
import { speed, threads } from "./suites/speed.js";
import { sweep } from "./suites/sweep.js";
import { units } from "./suites/units.js";
import { words } from "./suites/words.js";

const SUITES: Record<string, Suite> = {
  sizes,
  words,
  speed,
  threads,
  parts,
  thresholds,
  presets,
  beside,
  optima,
  solved,
  open,
  whole,
  "exact-words": exactWords,
  index,
  long,
  defaults,
  lockstep,
  levels,
  "long-bounds": longBounds,
  "search-bounds": searchBounds,
  heights,
  "height-curve": heightCurve,
  access,
  genomes,
  worth,
  apart,
  sharing,
  hard,
  "on-time": onTime,
  bounds,
  sweep,
  figure9,
  measures,
  "more-measures": moreMeasures,
  grammars,
  "period-doubling": periodDoubling,
  memory,
  table2,
  units,
  bits,
  cluster,
};
const LARGE_BYTES = 2_000_000;

interface Flags {
  corpus?: string;
  optima?: string;
  yardstick?: string;
  other?: string;
  only?: string;
  seeds?: string;
  scale: string;
  figure?: string;
  variants?: string;
  renew?: boolean;
}

function renewPages(chosen: string[], { corpus, optima }: Flags): Promise<void> {
  if (chosen.length > 0 || corpus === undefined || optima === undefined)
    throw new Error("--renew needs --corpus and --optima, and takes its suites from docs/performance.md");
  return renew(["--corpus", resolve(corpus), "--optima", resolve(optima)]);
}

async function benchmark(chosen: string[], flags: Flags): Promise<void> {
  const names =
    chosen.length > 0 ? chosen.map((name) => oneOf(Object.keys(SUITES))(name, "a suite")) : Object.keys(SUITES);
  const scratch = mkdtempSync(join(tmpdir(), "bimacro-bench-"));
  try {
    const isWanted = ({ name }: Specimen): boolean => flags.only?.split(",").includes(name) ?? true;
    const specimens = (flags.corpus ? readCorpus(flags.corpus, scratch) : generateCorpus(scratch)).filter(isWanted);
    const yardsticks = [flags.corpus, flags.optima].map((folder) => join(folder ?? scratch, "../tools/yardstick.mjs"));
    const context: Context = {
      small: specimens.filter(({ length }) => length < LARGE_BYTES),
      large: specimens.filter(({ length }) => length >= LARGE_BYTES),
      long: flags.corpus ? readLongTexts(flags.corpus).filter(isWanted) : [],
      optima: flags.optima,
      yardstick: flags.yardstick ?? yardsticks.find(existsSync),
      other: flags.other && join(flags.other, "dist/src/cli/bin.js"),
      scale: real(0.001, 1000)(flags.scale, "--scale"),
      seeds: flags.seeds === undefined ? undefined : integer(1)(flags.seeds, "--seeds"),
      isCorpus: flags.corpus !== undefined,
      scratch,
      figure: flags.figure,
      variants: flags.variants === undefined ? undefined : new RegExp(flags.variants),
    };
    console.log(describeMachine());
    for (const name of names) {
      await SUITES[name](context);
      printVerdicts();
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

process.chdir(process.env.INIT_CWD ?? ".");
await new Command("npm run bench --")
  .description("Measures bimacro beside its baselines, and prints Markdown tables. A missed floor gives exit status 1.")
  .argument("[suites...]", `${Object.keys(SUITES).join(", ")} (default: all)`)
  .option(
    "--corpus <DIR>",
    "texts and their reference.tsv, plain or as .xz, with the longest in long/ (default: generated texts)",
  )
  .option("--optima <DIR>", "small instances and their optima.tsv")
  .option(
    "--yardstick <FILE>",
    "the one-thread annealer to compare with (default: tools/yardstick.mjs beside those folders)",
  )
  .option("--other <DIR>", "another built checkout, for the suites beside and lockstep")
  .option("--only <NAMES>", "just these texts, with commas between them")
  .option("--variants <PATTERN>", "just the parts or thresholds whose names match this regular expression")
  .option("--seeds <N>", "seeds for each figure of the suites that take several")
  .option("--scale <FACTOR>", "multiply the time budgets; a missed floor sets the exit status only at 1", "1")
  .option("--figure <FILE>", "where figure9 or height-curve writes its SVG picture")
  .option("--renew", "measure all tables of docs/performance.md and the README, and write them there")
  .action((chosen: string[], flags: Flags) => (flags.renew ? renewPages : benchmark)(chosen, flags))
  .parseAsync()
  .catch((error: unknown) => {
    console.error(`bench: ${messageOf(error)}`);
    process.exitCode = 2;
  });
