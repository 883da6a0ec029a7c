import type { OptionSpec } from "../support/options.js";

/** A command's operands, and its flags with their values read and checked. */
export interface Invocation<Flags> {
  operands: string[];
  flags: Flags;
}

export interface FlagSpec extends OptionSpec {
  short?: string;
  /** The value may be left out. */
  optional?: boolean;
}

export interface CommandSpec {
  /** The name and the operands, as commander writes them. */
  usage: string;
  summary: string;
  flags: Record<string, FlagSpec>;
  examples: string[];
  /** Commands are loaded only to be run, so that `--help` is quick. */
  load(): Promise<{ run(invocation: Invocation<never>): Promise<void> }>;
}

export function flagName(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Such as `-o, --output <FILE>`. */
export function flagUsage(key: string, { short, negated, value, optional }: FlagSpec): string {
  const long = negated ? flagName(key).replace("--", "--no-") : flagName(key);
  return `${short ? `-${short}, ` : ""}${long}${value ? (optional ? ` [${value}]` : ` <${value}>`) : ""}`;
}
