import {
  FORMAT_OPTION,
  KIND_OPTION,
  LIMIT_OPTION,
  METHOD_OPTION,
  ONLY_OPTION,
  REVERSE_OPTION,
} from "../api/analysis-options.js";
import { BIT_PARSE_OPTION, CODE_OPTION, MAX_LENGTH_OPTION, WINDOW_OPTION } from "../codec/options.js";
import { MEMORY_OPTION, MODEL_OPTION, SETTINGS, THREADS_OPTION } from "../engine/settings.js";
import { integer, words } from "../support/options.js";
import { DESIGN_OPTIONS } from "../sweep/design.js";
import { RUN_TIME_OPTION, TUNE_SECONDS } from "../sweep/tune-candidates.js";
import { FAMILIES, GENERATE_OPTIONS } from "../words/generate.js";
import type { CommandSpec } from "./command.js";
import {
  CLUSTER_FLAGS,
  flag,
  INPUT_FLAGS,
  JSON_FLAG,
  outputFlags,
  REDIS_FLAG,
  RUNS_FLAG,
  SAVE_FLAGS,
} from "./flags.js";

const SEARCH_FLAGS = {
  ...SETTINGS,
  start: { ...SETTINGS.start, read: words },
  config: flag("take settings from a TOML or JSON file; flags override them", { value: "FILE" }),
  preset: flag("start from the settings for words, prose, histories, genomes or the paper", { value: "NAME" }),
};
const { seed: _seed, ...SHARED_SEARCH_FLAGS } = SEARCH_FLAGS;
const STDOUT_FLAG = flag("write to standard output", { short: "c" });
const CSV_FLAGS = {
  csv: flag("write a line for each run of a sweep here", { value: "FILE" }),
  summaryCsv: flag("write the table of a sweep here", { value: "FILE" }),
};
const TIME_FLAG = { ...SETTINGS.time, help: "time for the whole command, such as 10, 90s, 5m or 2h" };
const PROOF_FLAGS = { time: TIME_FLAG, threads: { ...THREADS_OPTION, otherwise: "2" }, memory: MEMORY_OPTION };
const { order: _, ...GENERATE_FLAGS } = GENERATE_OPTIONS;

export const COMMANDS: CommandSpec[] = [
  {
    usage: "search [input]",
    summary: "find a small scheme of a text, on all cores",
    flags: {
      ...INPUT_FLAGS,
      ...outputFlags("write the best scheme here"),
      ...SEARCH_FLAGS,
      ...SAVE_FLAGS,
      ...JSON_FLAG,
    },
    examples: ["search book.txt --time 30s -o book.json", "search --text abaababaabaab --model terminated"],
    load: () => import("./commands/search.js"),
  },
  {
    usage: "verify <file> [input]",
    summary: "check a scheme or a grammar, alone or against a text, or a certificate against its text",
    flags: { ...INPUT_FLAGS, ...JSON_FLAG },
    examples: ["verify book.json book.txt", "verify proof.json book.txt"],
    load: () => import("./commands/verify.js"),
  },
  {
    usage: "decode <scheme>",
    summary: "write the text of a scheme or a grammar",
    flags: outputFlags("write the text here, not to standard output"),
    examples: ["decode book.json -o copy.txt"],
    load: () => import("./commands/decode.js"),
  },
  {
    usage: "show <scheme>",
    summary: "list a scheme's phrases, their sources and its deepest chain of copies",
    flags: {
      from: flag("the first phrase to list", { value: "N", read: integer(0), otherwise: "0" }),
      limit: flag("how many phrases to list", { value: "N", read: integer(0), otherwise: "all" }),
      ...JSON_FLAG,
    },
    examples: ["show book.json --limit 20"],
    load: () => import("./commands/show.js"),
  },
  {
    usage: "generate <family> [order]",
    summary: `write a test text: ${FAMILIES.join(", ")}`,
    flags: {
      ...GENERATE_FLAGS,
      base: { ...GENERATE_FLAGS.base, read: words },
      ...outputFlags("write the text here, not to standard output"),
    },
    examples: ["generate fibonacci 13", "generate planted --length 5000 --symbols 40 --seed 7 -o planted.txt"],
    load: () => import("./commands/generate.js"),
  },
  {
    usage: "bound [input]",
    summary: "prove a lower bound on the size of every scheme of a text",
    flags: {
      ...INPUT_FLAGS,
      ...outputFlags("write the certificate here"),
      model: MODEL_OPTION,
      ...PROOF_FLAGS,
      ...JSON_FLAG,
    },
    examples: ["bound book.txt --time 20 -o proof.json"],
    load: () => import("./commands/bound.js"),
  },
  {
    usage: "attractor [input]",
    summary: "find a small string attractor, and a lower bound on the smallest",
    flags: {
      ...INPUT_FLAGS,
      ...outputFlags("write the positions here, one on each line"),
      scheme: flag("take the attractor from this scheme", { value: "FILE" }),
      seed: SETTINGS.seed,
      ...PROOF_FLAGS,
      ...JSON_FLAG,
    },
    examples: ["attractor book.txt --time 20", "attractor book.txt --scheme book.json -o positions.txt"],
    load: () => import("./commands/attractor.js"),
  },
  {
    usage: "sweep [inputs...]",
    summary: "search with many seeds, and over a grid of settings",
    flags: {
      ...INPUT_FLAGS,
      ...DESIGN_OPTIONS,
      ...SHARED_SEARCH_FLAGS,
      time: { ...SETTINGS.time, help: "time for each run" },
      ...outputFlags("write the best scheme here"),
      ...CSV_FLAGS,
      ...CLUSTER_FLAGS,
      ...SAVE_FLAGS,
      ...JSON_FLAG,
    },
    examples: [
      "sweep book.txt --seeds 1..32 --time 5 --csv seeds.csv",
      "sweep a.txt b.txt --steps 1e6 --grid hot=0.1,0.15,0.2",
    ],
    load: () => import("./commands/sweep.js"),
  },
  {
    usage: "tune [inputs...]",
    summary: "race schedules and ladders on some texts, and write the winner as a config",
    flags: {
      ...INPUT_FLAGS,
      ...outputFlags("write the config here: TOML, or JSON if the name ends in .json"),
      time: { ...TIME_FLAG, otherwise: `${TUNE_SECONDS}` },
      runTime: RUN_TIME_OPTION,
      ...CLUSTER_FLAGS,
      model: SETTINGS.model,
      moves: SETTINGS.moves,
      seed: { ...SETTINGS.seed, help: "the first seed" },
      threads: THREADS_OPTION,
      ...SAVE_FLAGS,
      ...JSON_FLAG,
    },
    examples: ["tune book.txt --time 5m -o tuned.toml"],
    load: () => import("./commands/tune.js"),
  },
  {
    usage: "resume <run>",
    summary: "continue a search or a sweep, or extend a search",
    flags: {
      time: { ...TIME_FLAG, help: "go on for this long", otherwise: "what the run had left" },
      steps: { ...SETTINGS.steps, help: "go on until each chain has made this many proposals in all" },
      target: SETTINGS.target,
      threads: THREADS_OPTION,
      ...outputFlags("write the best scheme here"),
      ...CSV_FLAGS,
      ...CLUSTER_FLAGS,
      ...RUNS_FLAG,
      ...JSON_FLAG,
    },
    examples: ["resume k3x9q2m7ab", "resume k3x9q2m7ab --time 10m -o book.json"],
    load: () => import("./commands/resume.js"),
  },
  {
    usage: "runs",
    summary: "list the runs",
    flags: { ...RUNS_FLAG, ...JSON_FLAG },
    examples: ["runs"],
    load: () => import("./commands/runs.js"),
  },
  {
    usage: "best [input]",
    summary: "find the smallest valid scheme of a text among all runs",
    flags: { ...INPUT_FLAGS, ...outputFlags("write the scheme here"), model: MODEL_OPTION, ...RUNS_FLAG, ...JSON_FLAG },
    examples: ["best book.txt -o book.json"],
    load: () => import("./commands/best.js"),
  },
  {
    usage: "report <run>",
    summary: "write an HTML page about a search, a sweep or a tuning",
    flags: { ...outputFlags("write the page here, not into the run's folder"), ...RUNS_FLAG, ...JSON_FLAG },
    examples: ["report k3x9q2m7ab -o report.html"],
    load: () => import("./commands/report.js"),
  },
  {
    usage: "measure [inputs...]",
    summary: "measure repetitiveness: delta, z, v, r, lcpcomp, LZRR and entropies",
    flags: {
      ...INPUT_FLAGS,
      only: ONLY_OPTION,
      reverse: REVERSE_OPTION,
      threads: THREADS_OPTION,
      csv: flag("write the table here; - is standard output", { value: "FILE" }),
      force: outputFlags("").force,
      ...JSON_FLAG,
    },
    examples: ["measure book.txt", "measure a.txt b.txt --only z,v,r --csv -"],
    load: () => import("./commands/measure.js"),
  },
  {
    usage: "parse [input]",
    summary: "make one of the classical parses",
    flags: {
      ...INPUT_FLAGS,
      method: METHOD_OPTION,
      model: MODEL_OPTION,
      order: flag("for ordered: all positions from the smallest suffix up, or a scheme for the order it induces", {
        value: "FILE",
      }),
      limit: LIMIT_OPTION,
      ...outputFlags("write the scheme here"),
      ...JSON_FLAG,
    },
    examples: ["parse book.txt --method lex -o lex.json", "parse book.txt --method ordered --order book.json"],
    load: () => import("./commands/parse.js"),
  },
  {
    usage: "grammar [input]",
    summary: "build a run-length grammar or a collage system, and the scheme that it gives",
    flags: {
      ...INPUT_FLAGS,
      kind: KIND_OPTION,
      ...outputFlags("write the grammar here"),
      scheme: flag("write the scheme here", { value: "FILE" }),
      model: MODEL_OPTION,
      ...JSON_FLAG,
    },
    examples: ["grammar book.txt --kind collage -o rules.json --scheme from-rules.json"],
    load: () => import("./commands/grammar.js"),
  },
  {
    usage: "convert <scheme>",
    summary: "change a scheme's model or file format",
    flags: {
      from: { ...FORMAT_OPTION, otherwise: "what the file looks like" },
      to: { ...FORMAT_OPTION, otherwise: "json" },
      model: { ...MODEL_OPTION, otherwise: "the scheme's own" },
      ...outputFlags("write here, not to standard output"),
      ...JSON_FLAG,
    },
    examples: ["convert book.json --to tsv", "convert book.json --model terminated -o terminated.json"],
    load: () => import("./commands/convert.js"),
  },
  {
    usage: "compress [inputs...]",
    summary: "compress each file to FILE.bmz, and keep the original",
    flags: {
      text: INPUT_FLAGS.text,
      ...outputFlags("write here"),
      stdout: STDOUT_FLAG,
      parse: BIT_PARSE_OPTION,
      code: CODE_OPTION,
      window: WINDOW_OPTION,
      scheme: flag("pack this scheme, in place of a parse", { value: "FILE" }),
      time: { ...TIME_FLAG, help: "for anneal: time for each file" },
      steps: { ...SETTINGS.steps, help: "for anneal: proposals for each chain, in place of a time" },
      seed: SETTINGS.seed,
      threads: THREADS_OPTION,
      ...JSON_FLAG,
    },
    examples: ["compress book.txt", "compress book.txt --parse anneal --code delta,gamma --time 30 -o annealed.bmz"],
    load: () => import("./commands/compress.js"),
  },
  {
    usage: "decompress [files...]",
    summary: "decompress each FILE.bmz to FILE, and keep the compressed one",
    flags: {
      ...outputFlags("write here"),
      stdout: STDOUT_FLAG,
      test: flag("check the files, and write nothing", { short: "t" }),
      maxLength: MAX_LENGTH_OPTION,
      ...JSON_FLAG,
    },
    examples: ["decompress book.txt.bmz -o again.txt", "decompress --test book.txt.bmz"],
    load: () => import("./commands/decompress.js"),
  },
  {
    usage: "worker",
    summary: "do the runs of sweeps and tunings that were started with --redis",
    flags: { redis: REDIS_FLAG, threads: THREADS_OPTION },
    examples: ["worker --redis redis://queue.example.org:6379 --threads 8"],
    load: () => import("./commands/worker.js"),
  },
];
