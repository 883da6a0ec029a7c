import type { OptionSpec } from "../support/options.js";

/** A command's operands, and its flags with their values read and checked. */
export interface Invocation<Flags> {
  operands: string[];
  flags: Flags;
}

export interface FlagSpec extends OptionSpec {
  /** The letter of the short form, such as `o` for `-o`. */
  short?: string;
  /** The value may be left out. */
  optional?: boolean;
  /** For a flag that takes either a word or a file. */
  namesFile?: (value: string) => boolean;
}

/**
 * What each file in `commands/` exports. The file is loaded for the command's `--help` too, so it imports whatever
 * is slow to load (the library's functions, file formats, run folders) inside `run`.
 */
export interface CommandModule {
  FLAGS: Record<string, FlagSpec>;
  /** Command lines for `--help`, without the leading `bimacro`. */
  EXAMPLES: string[];
  run(invocation: Invocation<never>): Promise<void>;
}

/** A row in the table of commands. */
export interface CommandEntry {
  /** The name and the operands, as commander writes them. */
  usage: string;
  summary: string;
  load(): Promise<CommandModule>;
}

/** The flag for an option's key: `runTime` gives `--run-time`. */
export function flagName(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Such as `-o, --output <FILE>`. */
export function flagUsage(key: string, { short, negated, value, optional }: FlagSpec): string {
  const long = negated ? flagName(key).replace("--", "--no-") : flagName(key);
  return `${short ? `-${short}, ` : ""}${long}${value ? (optional ? ` [${value}]` : ` <${value}>`) : ""}`;
}
