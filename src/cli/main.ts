import zlib from "node:zlib";
import { Command, CommanderError, Option } from "commander";
import { BimacroError, type ErrorCode, messageOf } from "../support/errors.js";
import { limitProcessMemory } from "../support/memory.js";
import { readOptions } from "../support/options.js";
import { VERSION } from "../support/package.js";
import { type CommandModule, flagName, flagUsage } from "./command.js";
import { COMMANDS } from "./commands/index.js";
import { outliveHangUps } from "./interrupt.js";
import { checkOptionalCsv } from "./optional-output.js";
import { handleStreamErrors, warn } from "./output/terminal.js";
import { valueOfFlag } from "./repeated-flags.js";

const EXIT_STATUS: Partial<Record<ErrorCode, number>> = { BAD_OPTION: 2, INTERRUPTED: 130 };

/** Runs a command line, and sets the exit status. `defaultInput` stands in where no text is named. */
export async function main(args: string[], defaultInput?: string): Promise<void> {
  handleStreamErrors();
  outliveHangUps();
  if (zlib.crc32 === undefined) {
    warn(`Node ${process.versions.node} is too old; use Node 20 from 20.19 on, or 22.2 or later`);
    process.exitCode = 1;
    return;
  }
  const program = new Command("bimacro")
    .description("Finds small bidirectional macro schemes, and proves how close to the smallest they are.")
    .version(VERSION)
    .addHelpText(
      "after",
      "\nAn input is a file, - for standard input, or --text STRING.\n\nExample:\n  bimacro search book.txt -o book.json",
    )
    .configureOutput({
      outputError: (message) =>
        warn(
          message
            .replace(/^error: /, "")
            .trim()
            .replaceAll("\n", " "),
        ),
    })
    // By default commander lists a command with `[options]` only once its flags have been defined.
    .configureHelp({ subcommandTerm: (command) => `${command.name()} ${command.usage()}` })
    .exitOverride();
  try {
    const requested = requestedCommand(args);
    for (const { usage, summary, load } of COMMANDS) {
      const command = program.command(usage).description(summary);
      if (command.name() === requested) defineCommand(command, await load(), args, defaultInput);
    }
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = reportError(error);
  }
}

/** The NAME in `bimacro NAME …` or `bimacro help NAME`. No flag that may come before it takes a value. */
function requestedCommand(args: string[]): string | undefined {
  const [first, second] = args.filter((arg) => !arg.startsWith("-"));
  return first === "help" ? second : first;
}

function defineCommand(
  command: Command,
  { FLAGS, EXAMPLES, run }: CommandModule,
  args: string[],
  defaultInput?: string,
): void {
  const typed = new Map<string, (string | true)[]>();
  for (const [key, spec] of Object.entries(FLAGS)) {
    const help = spec.otherwise ? `${spec.help} (default: ${spec.otherwise})` : spec.help;
    const option = new Option(flagUsage(key, spec), help);
    command.addOption(option);
    // Commander keeps only the last value of a flag.
    if (spec.value)
      command.on(`option:${option.name()}`, (value: string | null) =>
        typed.set(key, [...(typed.get(key) ?? []), value ?? true]),
      );
  }
  const examples = EXAMPLES.map((example) => `  bimacro ${example}`);
  command.addHelpText("after", `\nExample${examples.length > 1 ? "s" : ""}:\n${examples.join("\n")}`);
  command.action(async () => {
    // Commander sets `x` to true when `--no-x` is absent, which would override a config file.
    const given = Object.entries(command.opts()).filter(([key]) => command.getOptionValueSource(key) === "cli");
    for (const [key, values] of typed) given.push([key, valueOfFlag(key, FLAGS[key], values)]);
    const flags = readOptions<Record<string, unknown>>(FLAGS as never, Object.fromEntries(given), flagName);
    if (FLAGS.csv?.optional && typeof flags.csv === "string") checkOptionalCsv(flags.csv, command.args, args);
    const needsInput = defaultInput !== undefined && command.args.length === 0 && flags.text === undefined;
    const operands = needsInput ? [defaultInput] : command.args;
    const { memory, ...others } = flags;
    limitProcessMemory(memory as number | undefined);
    try {
      await run({ operands, flags: others as never });
    } finally {
      limitProcessMemory(undefined);
    }
  });
}

/** Prints the error, unless commander has done so, and returns the exit status. */
function reportError(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof BimacroError) {
    warn(error.message);
    return EXIT_STATUS[error.code] ?? 1;
  }
  if (process.env.BIMACRO_DEBUG) console.error(error);
  const isOutOfMemory = error instanceof RangeError && /allocation failed/i.test(error.message);
  warn(isOutOfMemory ? "out of memory" : `internal error: ${messageOf(error)} (BIMACRO_DEBUG=1 shows where)`);
  return 1;
}
