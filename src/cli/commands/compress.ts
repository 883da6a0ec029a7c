import type { CompressOptions } from "../../api/compress.js";
import { BIT_PARSE_OPTION, CODE_OPTION, WINDOW_OPTION } from "../../codec/options.js";
import { SETTINGS, THREADS_OPTION } from "../../engine/settings.js";
import { readText } from "../../io/input.js";
import { badOption } from "../../support/options.js";
import { formatCount, percent, plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  COMPRESSED_SUFFIX,
  type FileOrStdoutFlags,
  inputFilesOf,
  outputFileOf,
  writeWithInputMetadata,
} from "../compressed-files.js";
import { flag, INPUT_FLAGS, JSON_FLAG, type JsonFlag, outputFlags, STDOUT_FLAG, TIME_FLAG } from "../flags.js";
import { readInput } from "../input.js";
import { catchInterrupts } from "../interrupt.js";
import { checkOutput, refuseBinaryOnTerminal } from "../output/files.js";
import { withStatus } from "../output/status-line.js";
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  text: INPUT_FLAGS.text,
  ...outputFlags("write here"),
  stdout: STDOUT_FLAG,
  parse: BIT_PARSE_OPTION,
  code: CODE_OPTION,
  window: WINDOW_OPTION,
  scheme: flag("pack this scheme, in place of a parse", { value: "FILE" }),
  time: { ...TIME_FLAG, help: "for anneal: time for each file" },
  steps: { ...SETTINGS.steps, help: "for anneal: proposals for each chain, in place of a time" },
  seed: SETTINGS.seed,
  threads: THREADS_OPTION,
  ...JSON_FLAG,
};

export const EXAMPLES = [
  "compress book.txt",
  "compress book.txt --parse anneal --code delta,gamma --time 30 -o annealed.bmz",
];

type Flags = Omit<CompressOptions, "scheme"> & { scheme?: string; text?: string } & FileOrStdoutFlags & JsonFlag;

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { compress } = await import("../../api/compress.js");
  const { readScheme } = await import("../../api/scheme-files.js");

  const { parse, code, window, time, steps, seed, threads, force, json } = flags;
  // With `--text` there is no file. One that is named anyway goes on to `readInput`, which refuses it.
  const files: (string | undefined)[] = flags.text === undefined ? inputFilesOf(operands, flags) : [operands[0]];
  if (files.length > 1 && (json || flags.scheme !== undefined))
    throw badOption("--json and --scheme take one file at a time");
  const jobs = files.map((file) => ({
    file,
    output: outputFileOf(file, flags, (name) => name + COMPRESSED_SUFFIX),
    force,
    json,
  }));
  for (const job of jobs) {
    checkOutput(job, job.file, flags.scheme);
    refuseBinaryOnTerminal(job);
  }
  const scheme = flags.scheme === undefined ? undefined : await readScheme(flags.scheme);
  const signal = parse === "anneal" ? catchInterrupts() : undefined;
  for (const job of jobs) {
    if (signal?.aborted) return;
    const input = flags.text === undefined ? await readText(job.file ?? "-") : await readInput(job.file, flags);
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
    await writeWithInputMetadata(job.file, job, data);
    const how = result.stored
      ? "stored as it is"
      : `${plural(result.size, "classic phrase")}, ${result.parse}, ${result.code}`;
    const sizes = `${formatCount(result.length)} → ${plural(result.bytes, "byte")}${result.length > 0 ? `, ${percent(result.bytes, result.length)}` : ""}`;
    if (json) printJson({ ...result, file: job.output });
    else if (job.output !== "-") print(`${input.name}: ${sizes} (${how}), written to ${job.output}`);
  }
}
