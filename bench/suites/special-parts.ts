import { readFileSync } from "node:fs";
import type { PlannerOptions } from "../../src/engine/plan/chains.js";
import { Planner } from "../../src/engine/plan/planner.js";
import type { Settings } from "../../src/engine/plan/settings.js";
import { THRESHOLDS } from "../../src/engine/plan/thresholds.js";
import { runSearch } from "../../src/engine/run-search.js";
import { IndexedText } from "../../src/engine/text/indexed-text.js";
import { now } from "../../src/engine/threads/clock.js";
import { withPool } from "../../src/engine/threads/pool.js";
import { generate } from "../../src/index.js";
import { availableMemory } from "../../src/support/memory.js";
import { mean } from "../../src/support/statistics.js";
import type { Context } from "../context.js";
import { pick } from "../context.js";
import { standardError, table } from "../output.js";
import { hardOptima } from "./parts.js";

type Variant = Partial<Pick<PlannerOptions, "settings" | "without">> & { forest?: Partial<typeof THRESHOLDS.forest> };

/** A part that serves one kind of text, and the figure in which it should show. */
interface Trial {
  part: string;
  texts: string;
  bytes: Uint8Array[];
  figure: "size" | "seconds" | "steps";
  settings: Settings;
  seeds: number;
  off: Variant;
}

function trials(context: Context): Trial[] {
  const read = (name: string): Uint8Array => readFileSync(pick([...context.small, ...context.large], name)[0].path);
  const time = (seconds: number): number => seconds * context.scale;
  const hard = context.optima === undefined ? [] : hardOptima(context.optima);
  const all: Trial[] = [
    {
      part: "Steering",
      texts: "Hard optima, until proven",
      bytes: hard,
      figure: "seconds",
      settings: { time: time(10), bound: true },
      seeds: 6,
      off: { without: "steering" },
    },
    {
      part: "Deferred walks",
      texts: "Genomes, 5 s",
      bytes: [read("saureus.dna")],
      figure: "steps",
      settings: { time: time(5) },
      seeds: 3,
      off: { forest: { shortestDeferring: Number.POSITIVE_INFINITY } },
    },
    {
      part: "Shares by yield",
      texts: "Genomes, 5 s",
      bytes: [readFileSync(pick([...context.large, ...context.long], "hpylori.dna")[0].path)],
      figure: "size",
      settings: { time: time(5) },
      seeds: 3,
      off: { without: "shares" },
    },
    {
      part: "Range forest",
      texts: "Fibonacci word of 5.7 MB from LZ77, 3 s",
      bytes: [generate("fibonacci", { order: 34 })],
      figure: "size",
      settings: { time: time(3), start: "lz77", kernel: "off" },
      seeds: 3,
      off: { settings: { forest: "levels" } },
    },
    {
      part: "Segment crossover",
      texts: "Markup, the paper's moves",
      bytes: [read("cp.html")],
      figure: "size",
      settings: { steps: Math.ceil(time(1e5)), moves: "paper" },
      seeds: 4,
      off: { settings: { exchange: "tempering" } },
    },
  ];
  return all.filter(({ bytes }) => bytes.length > 0);
}

/** What the parts are worth that only some texts or moves need, on one thread whose text is indexed already. */
export async function specialParts(context: Context): Promise<void> {
  const row = table("Special parts: mean ± standard error", ["Part", "Texts", "Figure", "With", "Without"]);
  const usual = THRESHOLDS.forest;
  await withPool(1, async (threads) => {
    for (const { part, texts, bytes, figure, settings: common, seeds, off } of trials(context)) {
      const indexed = bytes.map((each) => new IndexedText(each));
      const measure = async ({ settings: own, without, forest }: Variant, seed: number): Promise<number> => {
        THRESHOLDS.forest = { ...usual, ...forest };
        let sum = 0;
        for (const text of indexed) {
          const settings = { bound: false, ...common, ...own, seed };
          const planner = new Planner({
            settings,
            without,
            textLength: text.length,
            threads: 1,
            memory: availableMemory(),
          });
          sum += (await runSearch({ text, threads, planner, began: now() }))[figure];
        }
        THRESHOLDS.forest = usual;
        return sum;
      };
      // The first run builds the index, and warms up.
      await measure({ settings: { steps: 1000, time: undefined } }, 0);
      const [on, without]: number[][] = [[], []];
      for (let seed = 1; seed <= seeds; seed++) {
        on.push(await measure({}, seed));
        without.push(await measure(off, seed));
      }
      row(
        part,
        texts,
        figure,
        ...[on, without].map((each) => `${mean(each).toFixed(1)} ± ${standardError(each).toFixed(1)}`),
      );
    }
  });
}
