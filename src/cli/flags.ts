import { WAIT_OPTION } from "../cluster/options.js";
import { MEMORY_OPTION, SETTINGS, STARTS, THREADS_OPTION } from "../engine/plan/settings.js";
import { isStandardOutput } from "../io/same-file.js";
import type { Shape } from "../io/shape.js";
import { SHAPE_OPTIONS } from "../io/shape.js";
import { type Reader, toggle, words } from "../support/options.js";
import type { FlagSpec } from "./command.js";

/** A flag that takes a string if `extra.value` names one, and otherwise a switch. */
export function flag(help: string, extra: Partial<FlagSpec> = {}): FlagSpec {
  return { read: extra.value ? words : toggle, help, ...extra };
}

export interface InputFlags extends Shape {
  text?: string[];
  join?: boolean;
  /** No flag: the text must be just that of an earlier command, so a hint at another one would mislead. */
  isMatched?: boolean;
}

export const INPUT_FLAGS: Record<string, FlagSpec> = {
  text: flag("take this string as the text, in place of a file", {
    value: "STRING",
    read: (texts) => texts,
    repeatable: true,
  }),
  ...SHAPE_OPTIONS,
  join: flag("make one text of all inputs; a folder stands for its files"),
};

export interface LinesFlags {
  lines?: boolean;
  csv?: string;
}

export const LINES_FLAGS: Record<string, FlagSpec> = {
  lines: flag("take each line as a text of its own, and give a row for each"),
  csv: fileFlag("write the rows as CSV: here, or to standard output", { optional: true }),
};

/** Names a file to write. Any name for standard output becomes `-`, so that nothing else is printed there. */
export function fileFlag(help: string, extra: Partial<FlagSpec> = {}): FlagSpec {
  const read: Reader<string> = (value, name) =>
    value === true || isStandardOutput(words(value, name)) ? "-" : String(value);
  return flag(help, { value: "FILE", read, ...extra });
}

export interface OutputFlags {
  output?: string;
  force?: boolean;
}

export const FORCE_FLAG: FlagSpec = flag("replace the output file if it exists", { short: "f" });

export const STDOUT_FLAG: FlagSpec = flag("write to standard output", { short: "c" });

/** `-o`, described by `help`, and `--force`. */
export function outputFlags(help: string): Record<string, FlagSpec> {
  return {
    output: fileFlag(help, { short: "o" }),
    force: FORCE_FLAG,
  };
}

export interface JsonFlag {
  json?: boolean;
}

export const JSON_FLAG: Record<string, FlagSpec> = {
  json: flag("print one JSON value, and nothing else, on standard output"),
};

export const MEMORY_FLAG: Record<string, FlagSpec> = {
  memory: { ...MEMORY_OPTION, help: "the most memory that the process may hold, such as 8G" },
};

export interface RunsFlags {
  runs?: string;
  /** False with `--no-save`. */
  save?: boolean;
}

export const RUNS_FLAG: Record<string, FlagSpec> = {
  runs: flag("the folder of runs", { value: "DIR", otherwise: "./bimacro-runs" }),
};

export const SAVE_FLAGS: Record<string, FlagSpec> = {
  ...RUNS_FLAG,
  save: flag("keep no folder for this run", { negated: true }),
};

export interface ClusterFlags {
  /** True if the flag came without a URL. */
  redis?: string | true;
  wait?: number;
}

export const REDIS_VARIABLE = "BIMACRO_REDIS_URL";

export const REDIS_FLAG: FlagSpec = flag(`the workers' Redis; without a URL, that in ${REDIS_VARIABLE}`, {
  value: "URL",
  optional: true,
  read: (value) => value,
});

export const CLUSTER_FLAGS: Record<string, FlagSpec> = { redis: REDIS_FLAG, wait: WAIT_OPTION };

export const SEARCH_FLAGS: Record<string, FlagSpec> = {
  ...SETTINGS,
  // On the command line this may also name a scheme file, which `settingsOf` reads.
  start: { ...SETTINGS.start, read: words, namesFile: (value) => !STARTS.some((name) => name === value) },
  config: flag("take settings from a TOML or JSON file; flags override them", { value: "FILE" }),
  preset: flag("start from the settings for words, prose, histories, genomes or the paper", { value: "NAME" }),
};

export const EXPLAIN_FLAG: FlagSpec = flag("print each choice of the search with its reason, and where the time went");

export const CSV_FLAGS: Record<string, FlagSpec> = {
  csv: fileFlag("write a line for each run of a sweep here"),
  summaryCsv: fileFlag("write the table of a sweep here"),
};

export const TIME_FLAG: FlagSpec = { ...SETTINGS.time, help: "time for the whole command, such as 10, 90s, 5m or 2h" };

/** The limits on the work of proving a lower bound. */
export const PROOF_FLAGS: Record<string, FlagSpec> = {
  time: TIME_FLAG,
  threads: { ...THREADS_OPTION, otherwise: "2" },
  ...MEMORY_FLAG,
};
