import { relative } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { mergeSettings } from "../../engine/plan/settings.js";
import type { Origin } from "../../io/input.js";
import { STANDARD_INPUT } from "../../io/read.js";
import { shapeOf } from "../../io/shape.js";
import type { SweepResult } from "../../sweep/run-sweep.js";
import type { SweepGroup } from "../../sweep/table.js";
import { spellValue } from "../../sweep/table.js";
import { flagName } from "../command.js";
import type { InputFlags } from "../flags.js";

/** The arguments that give the same text again. `at` is its place among the inputs. */
export function inputArguments(source: Origin, at: number, flags: InputFlags): string[] {
  const { name, path, paths } = source;
  const operand = (file: string): string => file.replace(/^-/, "./-");
  const shape = (of: InputFlags): string[] =>
    Object.entries(shapeOf(of)).flatMap(([key, value]) => (value === true ? `--${key}` : [`--${key}`, String(value)]));
  if (flags.text !== undefined)
    return [
      ...(flags.join ? [...flags.text.flatMap((text) => ["--text", text]), "--join"] : ["--text", flags.text[at]]),
      ...shape(flags),
    ];
  if (paths !== undefined) return [...paths.map((each) => operand(relative(".", each))), "--join", ...shape(source)];
  const file = path !== undefined && relative(name, path) !== "" ? relative(".", path) : name;
  return [name === STANDARD_INPUT ? "-" : operand(file), ...shape(source)];
}

/**
 * The `bimacro search` command line that gives the scheme of the best run of `group`. There is none if the clock had a
 * part in that run, or if it began from a scheme and no `start` file holds that.
 */
export function repeatCommand(
  { settings, runs }: SweepResult,
  group: SweepGroup,
  input: string[],
  start: string | undefined,
): string | undefined {
  const best = runs.find(
    ({ file, variant, seed }) =>
      file === group.file && seed === group.bestSeed && isDeepStrictEqual(variant, group.variant),
  );
  // The time is left out, since it could end the search early on a slower or colder machine.
  const { time: _, ...counted } = mergeSettings(settings, group.variant, { seed: group.bestSeed });
  if (counted.steps === undefined || best?.stop === "time") return undefined;
  const repeated: Record<string, unknown> = counted;
  if (repeated.start === "scheme") {
    if (start === undefined) return undefined;
    repeated.start = start;
  }
  const settingFlags = Object.entries(repeated).flatMap(([key, value]) =>
    value === true ? [] : value === false ? `--no-${key}` : [flagName(key), spellValue(value)],
  );
  const shellQuoted = (word: string): string =>
    /^[\w./:,@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return ["bimacro", "search", ...input, ...settingFlags].map(shellQuoted).join(" ");
}
