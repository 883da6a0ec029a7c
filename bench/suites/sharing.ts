import { readFileSync } from "node:fs";
import { search as searchInProcess } from "../../src/index.js";
import { plural } from "../../src/support/wording.js";
import { type Context, pick, seedsOf } from "../context.js";
import { change, geometricMean, judge, judgeAtMost, standardError, table } from "../output.js";
import { search, searchBeside } from "../processes.js";

/** What a second thread is worth on a long text. */
export async function worth(context: Context): Promise<void> {
  const seeds = seedsOf(context, 3);
  const row = table(`Mean sizes of a long text over ${plural(seeds.length, "seed")}`, [
    "Text",
    "1 thread for 54 s",
    "2 threads for 30 s",
    "Steps of the second against the first",
  ]);
  for (const { name, path } of pick([...context.large, ...context.long], "saureus.dna", "lua-snapshots.c")) {
    const run = (threads: number, seconds: number, seed: number) =>
      search(path, "--threads", threads, "--time", seconds * context.scale, "--seed", seed, "--no-bound").result;
    const runs = seeds.map((seed) => [run(1, 54, seed), run(2, 30, seed)]);
    const [one, two] = [0, 1].map((at) => geometricMean(runs.map((pair) => pair[at].size)));
    row(name, one, two, geometricMean(runs.map(([first, second]) => second.totalSteps / first.totalSteps)).toFixed(2));
    judge(context, "floor", two <= one, `${name}: two threads in 30 s are as small as one in 54 s`);
  }
}

/** What this machine's second core adds when nothing is shared. */
export async function apart(context: Context): Promise<void> {
  const seeds = seedsOf(context, 6);
  const row = table(`Two one-thread processes at once, over ${seeds.length} seeds`, [
    "Text",
    "Work a second, against one",
  ]);
  const flags = ["--threads", 1, "--chains", 1, "--steps", Math.ceil(1e6 * context.scale), "--no-bound"];
  for (const { name, path } of [...pick(context.small, "lcet10.txt"), ...pick(context.large, "saureus.dna")]) {
    const speed = async (seed: number): Promise<number> =>
      1 / (await searchBeside(path, ...flags, "--seed", seed)).seconds;
    const ratios: number[] = [];
    for (const seed of seeds) {
      const alone = await speed(seed);
      const [first, second] = await Promise.all([speed(seed), speed(seed)]);
      ratios.push((first + second) / alone);
    }
    row(name, `${geometricMean(ratios).toFixed(2)} ± ${standardError(ratios).toFixed(2)}`);
  }
}

/** Many threads on one chain: what races cost, and memory. */
export async function sharing(context: Context): Promise<void> {
  const { scale } = context;
  const [genomes] = pick(context.large, "saureus.dna");
  const header = [
    "Threads",
    "Steps",
    "Size",
    "To one thread at those steps",
    "Conflicts a million steps",
    "Mended",
    "MB a further thread",
  ];
  const row = table(`${genomes.name} on one chain`, header);
  const runs = [8, 32].map((threads) =>
    search(genomes.path, "--chains", 1, "--threads", threads, "--time", (10 + threads / 2) * scale, "--no-bound"),
  );
  // One thread's sizes on its way to the largest number of steps.
  const curve: [number, number][] = [];
  await searchInProcess(readFileSync(genomes.path), {
    chains: 1,
    threads: 1,
    bound: false,
    steps: Math.max(...runs.map(({ result }) => result.totalSteps)),
    onProgress: (event) => event.phase === "anneal" && curve.push([event.steps, event.size]),
  });
  const alone = search(genomes.path, "--chains", 1, "--threads", 1, "--steps", 1000, "--no-bound").peak;
  for (const { result, peak } of runs) {
    const { threads, totalSteps, size, races } = result;
    const [, single] = curve.find(([steps]) => steps >= totalSteps) ?? curve[curve.length - 1];
    const further = (peak - alone) / (threads - 1) / 1e6;
    row(threads, totalSteps, size, change(size, single), (1e6 * races.conflicts) / totalSteps, races.mended, further);
    judgeAtMost(context, `${threads} threads: percent above one thread`, 100 * (size / single - 1), 0.3, 0.1);
    if (threads === 32) judgeAtMost(context, "MB for each further thread", further, 32, 16);
  }
  const [history] = pick(context.small, "semver-history.txt");
  const { size } = search(history.path, "--chains", 1, "--threads", 16, "--time", 10 * scale).result;
  judgeAtMost(context, `${history.name} on one chain of 16 threads`, size, 3900, 3800);
  for (const { name, path } of pick(context.long, "lua-snapshots.c")) {
    // A search for one phrase less than its start ends within a few steps.
    const target = search(path, "--steps", 0).result.size - 1;
    const [one, two] = [1, 2].map(
      (threads) => search(path, "--threads", threads, "--time", 600, "--target", target).result.secondsToBest,
    );
    judgeAtMost(
      context,
      `${name}: the time to the first step, ${two.toFixed(1)} s against ${one.toFixed(1)} s,`,
      two / one,
      0.75,
      0.55,
    );
  }
}
