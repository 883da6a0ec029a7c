import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { BimacroError, type ErrorCode, messageOf } from "../support/errors.js";
import { readOptions } from "../support/options.js";
import { type CommandSpec, flagName, flagUsage } from "./command.js";
import { COMMANDS } from "./commands.js";
import { guardStreams, warn } from "./output/terminal.js";

const EXIT_STATUS: Partial<Record<ErrorCode, number>> = { BAD_OPTION: 2, INTERRUPTED: 130 };

/** Runs a command line, and sets the exit status. `defaultInput` stands in where no text is named. */
export async function main(args: string[], defaultInput?: string): Promise<void> {
  guardStreams();
  const program = new Command("bimacro")
    .description("Finds small bidirectional macro schemes, and proves how close to the smallest they are.")
    .version(createRequire(import.meta.url)("#package").version)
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
    .exitOverride();
  for (const spec of COMMANDS) define(program, spec, defaultInput);
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = report(error);
  }
}

function define(program: Command, spec: CommandSpec, defaultInput: string | undefined): void {
  const command = program.command(spec.usage).description(spec.summary);
  for (const [key, each] of Object.entries(spec.flags)) {
    const help = each.otherwise ? `${each.help} (default: ${each.otherwise})` : each.help;
    if (each.repeatable)
      command.option(flagUsage(key, each), help, (value, earlier: string[] = []) => [...earlier, value]);
    else command.option(flagUsage(key, each), help);
  }
  const examples = spec.examples.map((example) => `  bimacro ${example}`);
  command.addHelpText("after", `\nExample${examples.length > 1 ? "s" : ""}:\n${examples.join("\n")}`);
  command.action(async () => {
    const given = Object.entries(command.opts()).filter(([key]) => command.getOptionValueSource(key) === "cli");
    const flags = readOptions<Record<string, unknown>>(spec.flags as never, Object.fromEntries(given), flagName);
    const needsInput = defaultInput !== undefined && command.args.length === 0 && flags.text === undefined;
    const { run } = await spec.load();
    await run({ operands: needsInput ? [defaultInput] : command.args, flags: flags as never });
  });
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof BimacroError) {
    warn(error.message);
    return EXIT_STATUS[error.code] ?? 1;
  }
  if (process.env.BIMACRO_DEBUG) console.error(error);
  const isMemory = error instanceof RangeError && /allocation failed/i.test(error.message);
  warn(isMemory ? "out of memory" : `internal error: ${messageOf(error)} (BIMACRO_DEBUG=1 shows where)`);
  return 1;
}
