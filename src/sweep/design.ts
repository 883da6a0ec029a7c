import { SETTINGS, type Settings } from "../engine/plan/settings.js";
import { badOption, expected, integer, type OptionTable, type Reader, readOptions } from "../support/options.js";
import { formatCount, nearest } from "../support/wording.js";

const MOST_RUNS = 100_000;

/** Values to try for some settings. A sweep runs every combination. */
type Grid = { [Key in keyof Settings]?: NonNullable<Settings[Key]>[] };

/** Which runs a sweep makes of each text. */
export interface Design {
  /** A list, or a string such as "1..32", "1-32" or "3,5,8"; 1 to 16 by default. */
  seeds?: number[] | string;
  grid?: Grid;
  /** Above 1, the runs cooperate on one text: each generation starts from the last one's results, crossed over. */
  generations?: number;
}

const DEFAULT_SEEDS = "1..16";

export const readSeeds: Reader<number[]> = (value, name) => {
  const parts = Array.isArray(value) ? value : String(value).split(",");
  const seeds = new Set<number>();
  for (const part of parts) {
    const ends = typeof part === "string" ? part.split(/\.\.|(?<=[\d\s])[-–]/) : [part];
    if (ends.length > 2) throw expected(name, "seeds such as 1..32, 1-32 or 3,5,8", value);
    const [first, last = first] = ends.map((end) => integer(0)(end, `each seed of ${name}`));
    if (last < first) throw expected(name, "ranges that go upwards", value);
    if (seeds.size + last - first >= MOST_RUNS)
      throw badOption(`${name} must have at most ${formatCount(MOST_RUNS)} seeds`);
    for (let seed = first; seed <= last; seed++) seeds.add(seed);
  }
  if (seeds.size === 0) throw expected(name, "at least one seed", value);
  return [...seeds];
};

const GRID_KEYS = Object.keys(SETTINGS).filter((key) => key !== "seed" && key !== "threads");

/** From an object of lists, or from strings such as `hot=0.1,0.2`. Values that hold commas are parted by semicolons. */
const readGrid: Reader<Grid> = (value, name) => {
  const split = (axis: unknown): [string, string[]] => {
    const [, key, values] = /^\s*([^=]*?)\s*=(.*)$/s.exec(String(axis)) ?? [];
    if (key === undefined) throw expected(name, "a setting and its values, such as hot=0.1,0.2", axis);
    return [key, values.split(/[;:]/.test(values) || key === "ladder" ? ";" : ",")];
  };
  if (typeof value !== "object" || value === null) throw expected(name, "settings with lists of values", value);
  const axes: [string, unknown][] = Array.isArray(value) ? value.map(split) : Object.entries(value);
  const grid: Record<string, unknown[]> = {};
  for (const [spelled, values] of axes) {
    const key = spelled === "max-height" ? "maxHeight" : spelled;
    if (!GRID_KEYS.includes(key))
      throw badOption(`${name} cannot vary "${key}"; the nearest setting is "${nearest(key, GRID_KEYS)}"`);
    if (!Array.isArray(values) || values.length === 0) throw expected(`${key} in ${name}`, "a list of values", values);
    const read = values.map((each) => SETTINGS[key as keyof Settings].read(each, `${key} in ${name}`));
    if (read.some((each) => typeof each === "function" || (typeof each === "object" && !Array.isArray(each)))) {
      throw badOption(`${name} cannot hold schemes or functions`);
    }
    grid[key] = [...new Map([...(grid[key] ?? []), ...read].map((each) => [JSON.stringify(each), each])).values()];
  }
  return grid;
};

export const DESIGN_OPTIONS: OptionTable<Design> = {
  generations: {
    value: "N",
    read: integer(1, 10_000),
    help: "let the runs cooperate on one text, in this many generations that each start from the last one's best",
    otherwise: "1",
  },
  seeds: { value: "LIST", read: readSeeds, help: "seeds such as 1..32, 1-32 or 3,5,8", otherwise: DEFAULT_SEEDS },
  grid: {
    value: "KEY=A,B",
    read: readGrid,
    repeatable: true,
    help: "also try these values of a setting; may be given several times",
  },
};

export interface FullDesign {
  seeds: number[];
  grid: Grid;
  generations: number;
}

/** Fills in the defaults of a design whose values have been read. */
export function completeDesign({ seeds = DEFAULT_SEEDS, grid = {}, generations = 1 }: Design): FullDesign {
  return { seeds: typeof seeds === "string" ? readSeeds(seeds, "seeds") : seeds, grid, generations };
}

export function readDesign(stored: unknown): FullDesign {
  return completeDesign(readOptions(DESIGN_OPTIONS, stored));
}

/** Every combination of the grid's values. */
export function variantsOf({ grid, seeds, generations }: FullDesign, inputs: number): Settings[] {
  const axes = Object.entries(grid);
  const runs = axes.reduce((product, [, values]) => product * values.length, seeds.length * inputs * generations);
  if (generations > 1 && inputs + axes.length > 1) throw badOption("generations are for one text, without a grid");
  if (runs > MOST_RUNS)
    throw badOption(`a sweep may have ${formatCount(MOST_RUNS)} runs, and this one has ${formatCount(runs)}`);
  let variants: Settings[] = [{}];
  for (const [key, values] of axes)
    variants = variants.flatMap((variant) => values.map((value) => ({ ...variant, [key]: value })));
  return variants;
}
