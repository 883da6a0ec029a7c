import { FORESTS, type ForestChoice } from "../../anneal/forests/forest.js";
import { MOVES, type MovesName } from "../../anneal/moves/moves.js";
import { SCHEDULE_NAMES, type Schedule, type SchedulePoint } from "../../anneal/schedules.js";
import { MODELS, type Model, type Scheme } from "../../scheme/scheme.js";
import {
  byteSize,
  duration,
  expected,
  integer,
  listOf,
  type OptionSpec,
  type OptionTable,
  oneOf,
  type Reader,
  real,
  toggle,
} from "../../support/options.js";

export const PARSE_NAMES = ["literals", "lz77", "lex", "lzrr", "lockstep"] as const;
export const STARTS = ["auto", ...PARSE_NAMES] as const;
export type StartName = (typeof STARTS)[number];
export type ParseName = Exclude<StartName, "auto">;
export const EXCHANGES = ["both", "tempering", "crossover", "none"] as const;
export type Exchange = (typeof EXCHANGES)[number];

const KERNEL_CHOICES = ["auto", "on", "off"] as const;
export type KernelChoice = (typeof KERNEL_CHOICES)[number];

export const DEFAULT_SECONDS = 10;
/** `solve` ends as soon as it can, so its time is only a limit. */
export const SOLVE_SECONDS = 60;
export const DEFAULT_SEED = 1;
export const MAX_CHAINS = 1024;

/** How to search. What is left out is chosen to suit the text. */
export interface Settings {
  model?: Model;
  /** Seconds for the whole search, index included. */
  time?: number;
  /** Proposals for each chain. It lifts the default time, and makes the result the same for any number of threads. */
  steps?: number;
  /** Stop at a scheme this small. */
  target?: number;
  /** No position may be more than this many hops from its explicit symbol. */
  maxHeight?: number;
  seed?: number;
  threads?: number;
  chains?: number;
  moves?: MovesName;
  forest?: ForestChoice;
  start?: StartName | Scheme;
  /** Whether to work on the kernel of the text, which leaves out the interiors of its long copies. */
  kernel?: KernelChoice;
  exchange?: Exchange;
  hot?: number;
  cold?: number;
  schedule?: Schedule;
  /** A fixed temperature for each chain, in place of the schedule. */
  ladder?: number[];
  /** Whether a share of the budget goes into a lower bound; true by default. */
  bound?: boolean;
}

/** What other work than a search takes of them. `began` is when its time began to run, on the clock of `now`. */
export type TimedWork = Pick<Settings, "time" | "seed" | "threads"> & { began: number; signal?: AbortSignal };

export const readTemperature: Reader<number> = real(0.001, 100);

const readStart: Reader<StartName | Scheme> = (value, name) =>
  typeof value === "object" && value !== null && "starts" in value ? (value as Scheme) : oneOf(STARTS)(value, name);

const readPoint: Reader<SchedulePoint> = (value, name) => {
  const pair = typeof value === "string" ? value.split(":") : value;
  if (!Array.isArray(pair) || pair.length !== 2)
    throw expected(name, "a progress and a temperature, such as 0.5:0.1", value);
  return [real(0, 1)(pair[0], `the progress of ${name}`), readTemperature(pair[1], `the temperature of ${name}`)];
};

const readSchedule: Reader<Schedule> = (value, name) => {
  if (typeof value === "function") return value as Schedule;
  if (!Array.isArray(value) && !(typeof value === "string" && value.includes(":")))
    return oneOf(SCHEDULE_NAMES)(value, name);
  const points = listOf(readPoint, 10_000)(value, name);
  if (points.some(([at], i) => i > 0 && at < points[i - 1][0])) throw expected(name, "in order of progress", value);
  return points;
};

export const MODEL_OPTION: OptionSpec<Model> = {
  value: "M",
  read: oneOf(MODELS),
  help: "classic or terminated",
  otherwise: "classic",
};

export const THREADS_OPTION: OptionSpec<number> = {
  value: "N",
  read: integer(1, 1024),
  help: "threads to use",
  otherwise: "all cores",
};

export const MEMORY_OPTION: OptionSpec<number> = {
  value: "SIZE",
  read: byteSize(2 ** 20),
  help: "memory to count on, such as 8G",
  otherwise: "what the machine or container has free",
};

/** The one table behind the flags, the config files, the library's checks and `--help`. */
export const SETTINGS: OptionTable<Settings> = {
  model: { ...MODEL_OPTION, otherwise: "classic; terminated with the paper's moves" },
  time: {
    value: "SECONDS",
    read: duration,
    help: "time for the whole search, such as 10, 90s, 5m or 2h",
    otherwise: `${DEFAULT_SECONDS}, and more for a long text`,
  },
  steps: {
    value: "N",
    read: integer(0),
    help: "proposals for each chain; lifts the default time and makes the result reproducible",
  },
  target: { value: "SIZE", read: integer(0), help: "stop at a scheme this small" },
  maxHeight: {
    value: "H",
    read: integer(0),
    help: "no position may be more hops from its explicit symbol, so that extract reads it quickly",
    otherwise: "no limit",
  },
  seed: { value: "N", read: integer(0), help: "seed of the random streams", otherwise: `${DEFAULT_SEED}` },
  threads: THREADS_OPTION,
  chains: {
    value: "N",
    read: integer(1, MAX_CHAINS),
    help: "schemes that are annealed side by side; spare threads share them, except with --steps",
    otherwise: "suits the text and the time",
  },
  moves: { value: "NAME", read: oneOf(MOVES), help: "tuned, or paper for those of Russo et al.", otherwise: "tuned" },
  forest: {
    value: "NAME",
    read: oneOf(FORESTS),
    help: "auto, link-cut or levels; changes the speed and never the result",
    otherwise: "auto",
  },
  start: {
    value: "FROM",
    read: readStart,
    help: "auto, literals, lz77, lex, lzrr, lockstep, or a scheme file",
    otherwise: "auto",
  },
  kernel: {
    value: "WHEN",
    read: oneOf(KERNEL_CHOICES),
    help: "auto, on or off: leave out the middles of long repeats, to save time and memory",
    otherwise: "auto",
  },
  exchange: { value: "KIND", read: oneOf(EXCHANGES), help: "both, tempering, crossover or none", otherwise: "both" },
  hot: { value: "T", read: readTemperature, help: "temperature at the start", otherwise: "suits the text" },
  cold: { value: "T", read: readTemperature, help: "temperature at the end", otherwise: "suits the text" },
  schedule: {
    value: "NAME",
    read: readSchedule,
    help: `${SCHEDULE_NAMES.join(", ")}, or points such as 0:0.3,0.5:0.1,1:0.05`,
    otherwise: "geometric",
  },
  ladder: {
    value: "T,T,…",
    read: listOf(readTemperature, MAX_CHAINS),
    help: "a fixed temperature for each chain, in place of the schedule",
    otherwise: "adapts to the swap rates",
  },
  bound: {
    read: toggle,
    negated: true,
    help: "spend no time on the lower bound, which otherwise gets a tenth of the work or more",
  },
};

export function modelOf({ model, moves, start }: Settings): Model {
  return model ?? (moves === "paper" ? "terminated" : typeof start === "object" ? start.model : "classic");
}

/** Later settings replace earlier ones, and also those that they would clash with. */
export function mergeSettings(...layers: Settings[]): Settings {
  const merged: Settings = {};
  for (const each of layers) {
    const upper: Settings = Object.fromEntries(Object.entries(each).filter(([, value]) => value !== undefined));
    if ((upper.hot ?? upper.cold ?? upper.schedule) !== undefined) delete merged.ladder;
    if (upper.ladder !== undefined) delete merged.chains;
    if (upper.hot !== undefined && upper.hot < (merged.cold ?? 0)) delete merged.cold;
    if (upper.cold !== undefined && upper.cold > (merged.hot ?? Number.POSITIVE_INFINITY)) delete merged.hot;
    Object.assign(merged, upper);
  }
  return merged;
}
