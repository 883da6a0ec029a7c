import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { generate } from "../../src/index.js";
import { Random } from "../../src/support/random.js";
import type { Family } from "../../src/words/generate.js";
import { type Context, scratchFile } from "../context.js";
import { randomText, specimenOf } from "../corpus.js";
import { judge, table } from "../output.js";
import { BIN, bimacro, bimacroJson, search, type Timed } from "../processes.js";

const LENGTH = 10_000_000;
const SECONDS = 10;
const BYTES = Array.from({ length: 256 }, (_, byte) => byte);

const HARD_TEXTS: Record<string, (length: number) => Uint8Array> = {
  "One letter": (length) => Buffer.alloc(length, "a"),
  "ab with strays": (length) => {
    const text = Buffer.alloc(length, "ab");
    const random = new Random(1);
    for (const stray of Buffer.from("cdcabdc")) text[random.below(length)] = stray;
    return text;
  },
  Fibonacci: (length) => generate("fibonacci", { length }),
  "Random bytes": (length) => randomText(length, BYTES, new Random(1)),
};

/** Seconds from a Ctrl-C, sent after `delay`, to the answer on standard error and to the end of the process. */
async function interrupt(context: Context, path: string, delay: number, ...flags: string[]): Promise<number[]> {
  const child = spawn(process.execPath, [
    BIN,
    "search",
    path,
    "--time",
    "1h",
    "--runs",
    scratchFile(context, "runs"),
    ...flags,
  ]);
  const ended = once(child, "exit");
  await sleep(1000 * delay);
  const sent = performance.now();
  const since = (): number => (performance.now() - sent) / 1000;
  if (!child.kill("SIGINT")) return [0, 0];
  return Promise.all([Promise.race([once(child.stderr, "data"), ended]).then(since), ended.then(since)]);
}

/** Texts that could make a step, a parse or a check take far too long. */
export async function hard(context: Context): Promise<void> {
  const header = [
    "Text",
    "Size",
    `Wall for --time ${SECONDS}`,
    "Ctrl-C: answer, exit (s)",
    "Index and parse",
    "verify",
    "decode",
  ];
  const row = table(
    "Hard texts of 10 MB; the last three columns are time and memory as multiples of those for 1 MB",
    header,
  );
  for (const [name, make] of Object.entries(HARD_TEXTS)) {
    const scheme = scratchFile(context, "hard.json");
    const costs = (length: number): Timed<unknown>[] => {
      const { path } = specimenOf(context.scratch, "hard", make(length));
      return [
        search(path, "--steps", 0, "-o", scheme, "--force"),
        bimacro("verify", scheme, path),
        bimacro("decode", scheme, "-o", scratchFile(context, "decoded"), "--force"),
      ];
    };
    const [short, long] = [costs(LENGTH / 10), costs(LENGTH)];
    const path = scratchFile(context, "hard");
    const { result, wall } = bimacroJson<{ size: number }>(
      "search",
      path,
      "--time",
      SECONDS,
      "--runs",
      scratchFile(context, "runs"),
    );
    let [answer, exit] = [0, 0];
    for (const delay of [0.6, 2, 5, 9]) {
      const times = await interrupt(context, path, delay);
      [answer, exit] = [Math.max(answer, times[0]), Math.max(exit, times[1])];
    }
    const growth = long.map((cost, at) => [cost.wall / short[at].wall, cost.peak / short[at].peak]);
    row(
      name,
      result.size,
      wall.toFixed(1),
      `${answer.toFixed(2)}, ${exit.toFixed(2)}`,
      ...growth.map((pair) => pair.map((ratio) => ratio.toFixed(1)).join(", ")),
    );
    judge(context, "floor", wall <= SECONDS + 1, `${name}: --time holds within a second`);
    judge(context, "floor", answer <= 1, `${name}: Ctrl-C is answered within a second`);
    judge(context, "aim", exit <= 1, `${name}: the scheme is saved and the process gone within a second of Ctrl-C`);
    judge(
      context,
      "floor",
      growth.flat().every((ratio) => ratio <= 20),
      `${name}: ten times the length costs at most 20 times as much`,
    );
  }
}

/** Stretches of 200 random letters, each followed by a long run of N, as in a genome with gaps. */
function gappedGenome(): Uint8Array {
  const random = new Random(1);
  const stretch = (): Uint8Array[] => [
    randomText(200, Buffer.from("ACGT"), random),
    Buffer.alloc(1000 + random.below(59_000), "N"),
  ];
  return Buffer.concat(Array.from({ length: 150 }, stretch).flat());
}

/** Texts whose start is slow: whether the time holds, and whether Ctrl-C in any phase leaves a scheme. */
export async function onTime(context: Context): Promise<void> {
  const header = ["Text", "`--time`", "Seconds", "LZ77", "bimacro", "Memory", "Seconds from Ctrl-C to the exit"];
  const row = table("Searches whose start is slow", header);
  const word = (family: Family) => (): Uint8Array => generate(family, { length: Math.ceil(2 ** 28 * context.scale) });
  const cases: [string, () => Uint8Array, number][] = [
    ["Runs of N", gappedGenome, 2],
    ["Thue-Morse", word("thue-morse"), 10],
    ["Fibonacci", word("fibonacci"), 10],
    ["Paperfolding", word("paperfolding"), 10],
  ];
  for (const [name, make, seconds] of cases) {
    const { path, length } = specimenOf(context.scratch, "slow", make());
    const { result, wall, peak } = search(path, "--time", seconds);
    let exit = 0;
    for (const delay of [0.6, 1.5, 3, 5]) {
      const output = scratchFile(context, `interrupted-${name}-${delay}.json`);
      exit = Math.max(exit, (await interrupt(context, path, delay, "-o", output))[1]);
      judge(context, "floor", existsSync(output), `${name}: Ctrl-C after ${delay} s leaves a scheme`);
    }
    row(name, seconds, wall.toFixed(1), result.z, result.size, (peak / length).toFixed(1), exit.toFixed(1));
    judge(context, "floor", wall <= seconds + 1, `${name}: --time holds within a second`);
  }
}
