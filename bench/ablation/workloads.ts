import { readFileSync } from "node:fs";
import type { Settings } from "../../src/engine/plan/settings.js";
import { generate } from "../../src/words/generate.js";
import type { Context } from "../context.js";
import { pick } from "../context.js";
import { readInstances } from "../suites/optima.js";

/** A text of one kind, how it is searched, and the figure by which that is judged. */
export interface Workload {
  name: string;
  text: Uint8Array;
  settings: Settings;
  figure: "size" | "bound" | "seconds" | "steps";
  provesAlone?: boolean;
}

/** Pieces of the corpus that take a second or two. Steps are counted, unless the clock is what a workload is about. */
export function workloadsOf(context: Context): Workload[] {
  const all = [...context.small, ...context.large, ...context.long];
  const read = (name: string, most = Number.POSITIVE_INFINITY): Uint8Array =>
    new Uint8Array(readFileSync(pick(all, name)[0].path).subarray(0, most));
  const counted = (name: string, text: Uint8Array, steps: number, settings: Settings = {}): Workload => ({
    name,
    text,
    settings: { steps: Math.ceil(steps * context.scale), bound: false, ...settings },
    figure: settings.bound ? "bound" : "size",
  });
  const timed = (name: string, text: Uint8Array, time: number, settings: Settings = {}): Workload => ({
    name: `${name}, timed`,
    text,
    settings: { time: time * context.scale, threads: 2, bound: false, ...settings },
    figure: settings.bound ? "bound" : "size",
  });
  const prose = read("alice29.txt", 12_000);
  const history = read("semver-history.txt");
  const viruses = read("sars-cov-2.dna", 3e6);
  const snapshots = read("lua-snapshots.c", 4e6);
  const strains = generate("copies", { order: 5, base: read("saureus.dna", 20_000), rate: 0.01 });
  const mutants = generate("copies", { order: 40, base: read("saureus.dna", 40_000), rate: 0.001 });
  const bacteria = generate("copies", { order: 5, base: read("saureus.dna", 500_000), rate: 0.01 });
  const instances = context.optima === undefined ? [] : readInstances(context.optima);
  const hard = instances.find(({ title }) => title === "paper2, first 3000")?.text ?? read("alice29.txt", 3000);
  return [
    counted("prose", prose, 100_000),
    counted("binary", read("sum"), 60_000),
    counted("history", history, 80_000),
    counted("snapshots", snapshots, 60_000),
    counted("strains", strains, 60_000),
    counted("mutants", mutants, 40_000),
    counted("viruses", viruses, 40_000),
    counted("viruses on kernels", viruses, 40_000, { kernel: "on" }),
    counted("Thue-Morse", generate("thue-morse", { order: 19 }), 2000),
    counted("paperfolding on kernels", generate("paperfolding", { order: 20 }), 4000, { kernel: "on" }),
    counted("the paper's moves", read("xargs.1"), 20_000, { moves: "paper" }),
    counted("history within 4", history.subarray(0, 100_000), 150_000, { maxHeight: 4 }),
    counted("snapshots within 8", snapshots, 20_000, { maxHeight: 8 }),
    counted("viruses within 8", viruses, 20_000, { maxHeight: 8 }),
    counted("editions within 4", generate("copies", { order: 3, base: prose, rate: 0.002 }), 20_000, { maxHeight: 4 }),
    timed("history", history, 1.5),
    timed("history within 3000", history, 1.5, { maxHeight: 3000 }),
    timed("history within 4", history, 10, { maxHeight: 4 }),
    timed("viruses", viruses, 2),
    timed("bacteria", bacteria, 3),
    timed("bound of a history", history, 1.5, { bound: true }),
    timed("bound of bacteria", bacteria, 4, { bound: true }),
    { ...timed("bound alone", read("sars-cov-2.dna", 1e7), 3, { bound: true }), provesAlone: true },
    { ...timed("short prose until proven", hard, 10, { bound: true }), figure: "seconds" },
  ];
}
