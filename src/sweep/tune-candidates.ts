import type { Settings } from "../engine/plan/settings.js";
import { duration, type OptionSpec } from "../support/options.js";

export const TUNE_SECONDS = 60;
export const RUN_TIME_OPTION: OptionSpec<number> = {
  value: "SECONDS",
  read: duration,
  help: "time for each run",
  otherwise: "suits --time",
};

/** Schedules and ladders around the defaults for the user's texts, the likeliest winners first. */
export function candidatesAround(hot: number, cold: number): Settings[] {
  const round = (value: number): number => Number(Math.min(100, Math.max(0.001, value)).toPrecision(2));
  const range = (top: number, bottom: number): Settings => ({ hot: round(top * hot), cold: round(bottom * cold) });
  const constant = (temperature: number): Settings => ({
    schedule: "constant",
    hot: round(temperature),
    cold: round(temperature),
  });
  // All candidates have two chains. With more rungs, each chain would get fewer steps than those of its rivals.
  const ladder = (top: number): Settings => ({ ladder: [round(cold), round(top * hot)] });
  return [
    range(1.4, 1.1),
    range(0.7, 0.6),
    constant(hot),
    { schedule: "reheating", ...range(1.5, 1) },
    ladder(1.2),
    { schedule: "linear", ...range(1.4, 0.7) },
    range(2, 1),
    constant(0.7 * cold),
    { schedule: "logarithmic", ...range(2, 1) },
    ladder(1.5),
    range(1.2, 1.2),
    constant(1.25 * hot),
    { schedule: "reheating", ...range(2.5, 1) },
    { schedule: "linear", ...range(1, 0.5) },
    ladder(2),
    range(3, 1.2),
  ];
}
