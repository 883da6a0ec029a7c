import { WAIT_OPTION } from "../cluster/options.js";
import { toggle, words } from "../support/options.js";
import type { FlagSpec } from "./command.js";

export function flag(help: string, extra: Partial<FlagSpec> = {}): FlagSpec {
  return { read: extra.value ? words : toggle, help, ...extra };
}

export interface InputFlags {
  text?: string;
  fasta?: boolean;
}

export const INPUT_FLAGS: Record<string, FlagSpec> = {
  text: flag("take this string as the text, in place of a file", { value: "STRING", read: String }),
  fasta: flag("take the sequences of a FASTA file, gzipped or not, in upper case and joined"),
};

export interface OutputFlags {
  output?: string;
  force?: boolean;
}

export function outputFlags(help: string): Record<string, FlagSpec> {
  return {
    output: flag(help, { short: "o", value: "FILE" }),
    force: flag("replace the output file if it exists", { short: "f" }),
  };
}

export interface JsonFlag {
  json?: boolean;
}

export const JSON_FLAG: Record<string, FlagSpec> = {
  json: flag("print one JSON value, and nothing else, on standard output"),
};

export interface RunsFlags {
  runs?: string;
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
