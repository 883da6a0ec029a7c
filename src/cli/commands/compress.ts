import { type CompressOptions, compress } from "../../api/compress.js";
import { readScheme } from "../../api/scheme-files.js";
import { readText } from "../../io/input.js";
import { badOption } from "../../support/options.js";
import { formatCount, percent, plural } from "../../support/wording.js";
import type { Invocation } from "../command.js";
import { type PipeFlags, SUFFIX, sourcesOf, targetOf, writeLike } from "../compressed-files.js";
import { checkOutput, readInput, refuseTerminal } from "../files.js";
import type { JsonFlag } from "../flags.js";
import { catchInterrupts } from "../interrupt.js";
import { withStatus } from "../output/status-line.js";
import { print, printJson } from "../output/terminal.js";

type Flags = Omit<CompressOptions, "scheme"> & { scheme?: string; text?: string } & PipeFlags & JsonFlag;

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { parse, code, window, time, steps, seed, threads, force, json } = flags;
  const sources: (string | undefined)[] = flags.text === undefined ? sourcesOf(operands, flags) : [operands[0]];
  if (sources.length > 1 && (json || flags.scheme !== undefined))
    throw badOption("--json and --scheme take one file at a time");
  const jobs = sources.map((source) => ({
    source,
    output: targetOf(source, flags, (name) => name + SUFFIX),
    force,
    json,
  }));
  for (const job of jobs) {
    checkOutput(job, job.source, flags.scheme);
    refuseTerminal(job);
  }
  const scheme = flags.scheme === undefined ? undefined : await readScheme(flags.scheme);
  const signal = parse === "anneal" ? catchInterrupts() : undefined;
  for (const job of jobs) {
    if (signal?.aborted) return;
    const input = flags.text === undefined ? await readText(job.source ?? "-") : await readInput(job.source, flags);
    const options = {
      parse,
      code,
      window,
      time,
      steps,
      seed,
      threads,
      scheme,
      signal,
      elapsed: jobs.length === 1 ? process.uptime() : 0,
    };
    const { data, ...result } = await withStatus("compressing", () => compress(input, options));
    await writeLike(job.source, job, data);
    const how = result.stored
      ? "stored as it is"
      : `${plural(result.size, "classic phrase")}, ${result.parse}, ${result.code}`;
    const sizes = `${formatCount(result.length)} → ${plural(result.bytes, "byte")}${result.length > 0 ? `, ${percent(result.bytes, result.length)}` : ""}`;
    if (json) printJson({ ...result, file: job.output });
    else if (job.output !== "-") print(`${input.name}: ${sizes} (${how}), written to ${job.output}`);
  }
}
