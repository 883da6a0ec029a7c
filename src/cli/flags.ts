import { toggle, words } from "../support/values.js";
import type { FlagSpec } from "./command.js";

export function flag(help: string, extra: Partial<FlagSpec> = {}): FlagSpec {
  return { read: extra.value ? words : toggle, help, ...extra };
}

export interface InputFlags {
  text?: string;
}

export const INPUT_FLAGS: Record<string, FlagSpec> = {
  text: flag("take this string as the text, in place of a file", { value: "STRING", read: String }),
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
