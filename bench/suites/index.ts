import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { sortSuffixes } from "../../src/suffix/suffix-array.js";
import { type Context, scratchFile } from "../context.js";
import { judgeAtMost, skip, table } from "../output.js";
import { search, timed } from "../processes.js";

/** The floor and the aim for the time to LZRR's size, as multiples of libdivsufsort's. */
const TO_LZRR: Record<string, [number, number]> = { "commonmark-history.txt": [1, 0.4], "lua-snapshots.c": [2.5, 1] };

export function suffixArraySeconds(path: string): number {
  const text = new Uint8Array(readFileSync(path));
  const began = performance.now();
  sortSuffixes(text, new Int32Array(new SharedArrayBuffer(4 * text.length)));
  return (performance.now() - began) / 1000;
}

function buildDivsufsort(context: Context): string | undefined {
  const source = fileURLToPath(new URL("../../../bench/divsufsort.c", import.meta.url));
  const program = scratchFile(context, "divsufsort");
  if (spawnSync("cc", ["-O2", source, "-o", program, "-ldivsufsort"]).status === 0) return program;
  skip("libdivsufsort", "it needs a C compiler and Debian's libdivsufsort-dev");
  return undefined;
}

/** The index and the first parses, beside libdivsufsort. */
export async function index(context: Context): Promise<void> {
  const divsufsort = buildDivsufsort(context);
  const row = table("Suffix array and first parse, in seconds", [
    "Text",
    "libdivsufsort",
    "Suffix array",
    "Ratio",
    "Process start to LZRR's size",
    "Ratio",
  ]);
  for (const { name, path, reference } of [...context.large, ...context.long.filter(({ name }) => name in TO_LZRR)]) {
    const stop = reference.lzrr ? ["--target", reference.lzrr, "--time", 600] : ["--steps", 0];
    const theirs = divsufsort ? Number(timed(divsufsort, [path]).result) : Number.NaN;
    const sorting = context.long.some((each) => each.name === name) ? Number.NaN : suffixArraySeconds(path);
    const parsing = search(path, ...stop, "--threads", 2).wall;
    const figures = [theirs, sorting, sorting / theirs, parsing, parsing / theirs];
    row(name, ...figures.map((value) => (value ? value.toFixed(2) : "-")));
    if (divsufsort === undefined) continue;
    if (sorting) judgeAtMost(context, `${name}: the suffix array's ratio`, sorting / theirs, 2.5, 1.2);
    judgeAtMost(context, `${name}: the ratio to LZRR's size`, parsing / theirs, ...(TO_LZRR[name] ?? [12, 5]));
  }
}
