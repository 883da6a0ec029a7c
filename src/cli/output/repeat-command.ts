import { relative } from "node:path";
import type { NamedText } from "../../io/input.js";
import { STANDARD_INPUT } from "../../io/read.js";
import { shapeOf } from "../../io/shape.js";
import type { SweepResult } from "../../sweep/run-sweep.js";
import type { SweepGroup } from "../../sweep/table.js";
import { spellValue } from "../../sweep/table.js";
import { flagName } from "../command.js";
import type { InputFlags } from "../flags.js";

/** Where a text came from. */
export type Source = Omit<NamedText, "bytes">;

/** The arguments that give the same text again. `at` is its place among the inputs. */
export function inputArguments(source: Source, at: number, flags: InputFlags): string[] {
  const { name, path, paths } = source;
  const operand = (file: string): string => file.replace(/^-/, "./-");
  const shape = (of: InputFlags): string[] =>
    Object.entries(shapeOf(of)).flatMap(([key, value]) => (value === true ? `--${key}` : [`--${key}`, String(value)]));
  if (flags.text !== undefined) return ["--text", flags.join ? flags.text.join("") : flags.text[at], ...shape(flags)];
  if (paths !== undefined) return [...paths.map((each) => operand(relative(".", each))), "--join", ...shape(source)];
  const file = path !== undefined && relative(name, path) !== "" ? relative(".", path) : name;
  return [name === STANDARD_INPUT ? "-" : operand(file), ...shape(source)];
}

/** The `bimacro search` command line that repeats the best run of `group`. */
export function repeatCommand(
  { settings, runs }: SweepResult,
  group: SweepGroup,
  input: string[],
  start = "SCHEME",
): string {
  const chains = runs.find(({ file }) => file === group.file)?.chains;
  const repeated: Record<string, unknown> = { ...settings, ...group.variant, seed: group.bestSeed };
  if (repeated.start === "scheme") repeated.start = start;
  // A timed run is repeated on as many threads as it had; its scheme still depends on the clock.
  if (repeated.steps === undefined && repeated.chains === undefined && repeated.ladder === undefined)
    repeated.threads = chains;
  const settingFlags = Object.entries(repeated).flatMap(([key, value]) =>
    value === true ? [] : value === false ? `--no-${key}` : [flagName(key), spellValue(value)],
  );
  const shellQuoted = (word: string): string =>
    /^[\w./:,@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return ["bimacro", "search", ...input, ...settingFlags].map(shellQuoted).join(" ");
}
