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

/** How each part is switched off, and the workloads that can show it. Without a pattern, those are the counted ones. */
const PARTS: Record<string, Variant & { on?: RegExp }> = {
  "Further starts": { thresholds: { "chains.catchUpPerPhrase": NEVER } },
  "Finer tokens": { thresholds: { "levels.setUp.tokens": 0 } },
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

async function compare(
  context: Context,
  title: string,
  variants: [string, Variant & { on?: RegExp }][],
): Promise<void> {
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
  return compare(context, "Without each part", Object.entries(PARTS));
}

/** Halves and doubles each threshold. */
export function thresholds(context: Context): Promise<void> {
  const variants = numbersOf(THRESHOLDS).flatMap(([path, , , value]) =>
    [1 / 2, 2].map((factor): [string, Variant] => [`${path} × ${factor}`, { thresholds: { [path]: factor * value } }]),
  );
  return compare(context, "With each threshold halved and doubled", variants);
}
