import { THRESHOLDS } from "../../src/engine/plan/thresholds.js";
import { median } from "../../src/support/statistics.js";
import type { Effect } from "../ablation/compare.js";
import { Comparison, isAboveNoise } from "../ablation/compare.js";
import type { Variant } from "../ablation/trial.js";
import { numbersOf } from "../ablation/trial.js";
import { workloadsOf } from "../ablation/workloads.js";
import type { Context } from "../context.js";
import { seedsOf } from "../context.js";
import type { Cell } from "../output.js";
import { change, table } from "../output.js";

const NEVER = Number.POSITIVE_INFINITY;

const MOVING = /^(prose|binary|history|strains|Thue-Morse)$/;

/** A variant with the workloads that can show it. Without a pattern, those are the counted ones. */
type Aimed = Variant & { on?: RegExp };

/** How each part is switched off. */
const PARTS: Record<string, Aimed> = {
  Ejection: { without: "ejection", on: MOVING },
  Reversal: { without: "reversal", on: MOVING },
  Squeezes: { without: "squeezing", on: /^(prose|binary|history|snapshots|strains|mutants)$/ },
  "Shares by yield": { without: "shares", on: /^(strains|mutants|snapshots)$/ },
  Grafts: { without: "grafting", on: MOVING },
  Crossover: { settings: { exchange: "tempering" }, on: /^(prose|binary|history|strains|the paper's moves)$/ },
  Tempering: { settings: { exchange: "crossover" }, on: MOVING },
  "Lockstep as a start": { settings: { start: "lzrr" }, on: /^(strains|mutants)$/ },
  Kernels: { settings: { kernel: "off" }, on: /^(history|viruses), timed$/ },
  "Copies from the right": { thresholds: { "kernel.rightLead": 1 }, on: /^(history|snapshots)$/ },
  Tokens: { thresholds: { "tokens.leastSaving": NEVER }, on: /viruses(?!, timed)|paperfolding/ },
  "Larger kernels": { thresholds: { "levels.growth": 1 }, on: /on kernels/ },
  "Growing blocks beside a tree": { thresholds: { "height.fewEditions": 0 }, on: /within \d$/ },
  "A wide limit as none": { thresholds: { "height.widePerBit": 1e6 }, on: /within 3000/ },
  "Heat under a low limit": { thresholds: { "temperature.lowLimit": 0 }, on: /within 4, timed/ },
  "Shared chains": { settings: { chains: 2 }, on: /^bacteria, timed/ },
  Steering: { without: "steering", on: /until proven/ },
};

/** The workloads for thresholds that counted steps never meet, by the start of their names. */
const TIMED: Record<string, RegExp> = {
  "proof.": /^bound of/,
  "stages.": /^bound (alone|of bacteria)/,
  "temperature.lowLimit": /within 4, timed/,
  "exact.": /until proven/,
  "rounds.perPhrase.shared": /^bacteria/,
  "chains.stepsTogether": /^(bacteria|viruses), timed/,
};

function describe({ workload, loss, error }: Effect): string {
  return `${workload} ${change(100 + loss, 100)} ± ${error.toFixed(2)}`;
}

/** The workloads that a variant changes, its mean loss on them, and the losses and the gains that are above the noise. */
function cellsOf(effects: Effect[]): Cell[] {
  const clear = effects.filter(isAboveNoise).sort((a, b) => Math.abs(b.loss) - Math.abs(a.loss));
  const listed = (some: Effect[]): string => some.map(describe).join("; ") || "none";
  const middle = effects.length > 0 ? change(100 + median(effects.map(({ loss }) => loss)), 100) : "-";
  return [
    effects.length,
    middle,
    listed(clear.filter(({ loss }) => loss > 0)),
    listed(clear.filter(({ loss }) => loss < 0)),
  ];
}

async function compare(context: Context, title: string, variants: [string, Aimed][]): Promise<void> {
  const row = table(title, ["Variant", "Workloads changed", "Median loss", "Clear losses", "Clear gains"]);
  const [workloads, comparison] = [workloadsOf(context), new Comparison(seedsOf(context, 4))];
  try {
    for (const [name, { on, ...variant }] of variants) {
      if (context.variants?.test(name) === false) continue;
      const chosen = workloads.filter((each) => on?.test(each.name) ?? each.settings.steps !== undefined);
      row(name, ...cellsOf(await comparison.effects(chosen, variant)));
    }
  } finally {
    await comparison.close();
  }
}

/** Switches each part of the search off. */
export function parts(context: Context): Promise<void> {
  return compare(context, "The loss without each part", Object.entries(PARTS));
}

/** Halves and doubles each threshold. */
export function thresholds(context: Context): Promise<void> {
  const variants = numbersOf(THRESHOLDS).flatMap(([path, , , value]) =>
    [1 / 2, 2].map((factor): [string, Aimed] => {
      const on = Object.entries(TIMED).find(([start]) => path.startsWith(start))?.[1];
      return [`${path} × ${factor}`, { thresholds: { [path]: factor * value }, on }];
    }),
  );
  return compare(context, "With each threshold halved and doubled", variants);
}
