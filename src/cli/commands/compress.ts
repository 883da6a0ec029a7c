import type { CompressOptions, CompressResult } from "../../api/compress.js";
import { BIT_PARSE_OPTION, CODE_OPTION, WINDOW_OPTION } from "../../codec/options.js";
import { SETTINGS, THREADS_OPTION } from "../../engine/plan/settings.js";
import { gunzipped } from "../../io/gzip.js";
import { type NamedText, readText } from "../../io/input.js";
import { isRegularFile, nameOf, readStart, readThrough } from "../../io/read.js";
import { SNIFFED_BYTES, sniff } from "../../io/sniff.js";
import { blame } from "../../support/errors.js";
import { badOption } from "../../support/options.js";
import { MAX_INDEXED_LENGTH } from "../../support/text.js";
import { formatCount, percent, plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  COMPRESSED_SUFFIX,
  forEachFile,
  inputFilesOf,
  KEEP_FLAG,
  outputFileOf,
  reporterFor,
  traitsOf,
  writeLike,
} from "../compressed-files.js";
import { flag, INPUT_FLAGS, JSON_FLAG, MEMORY_FLAG, outputFlags, STDOUT_FLAG, TIME_FLAG } from "../flags.js";
import { readInput } from "../input.js";
import { catchInterrupts } from "../interrupt.js";
import { checkOutput, refuseBinaryOnTerminal } from "../output/files.js";
import { withStatus } from "../output/status-line.js";
import { printJson, warn } from "../output/terminal.js";
import { FLAGS as DECOMPRESS_FLAGS, type Flags as DecompressFlags, run as runDecompress } from "./decompress.js";

export const FLAGS: Record<string, FlagSpec> = {
  text: INPUT_FLAGS.text,
  ...outputFlags("write here"),
  stdout: STDOUT_FLAG,
  fasta: flag("pack a FASTA file, gzipped or not, so that extract reads its records by name"),
  parse: BIT_PARSE_OPTION,
  code: CODE_OPTION,
  window: WINDOW_OPTION,
  maxHeight: {
    ...SETTINGS.maxHeight,
    help: "make a file that extract reads anywhere, in at most this many hops a byte",
    otherwise: "no limit; with --fasta, 16",
  },
  scheme: flag("pack this scheme, in place of a parse", { value: "FILE" }),
  time: { ...TIME_FLAG, help: "for anneal, --fasta and --max-height: time for each file" },
  steps: { ...SETTINGS.steps, help: "for the same: proposals for each chain, in place of a time" },
  seed: SETTINGS.seed,
  threads: THREADS_OPTION,
  ...MEMORY_FLAG,
  keep: KEEP_FLAG,
  decompress: flag("decompress instead, as tar -I asks for", { short: "d" }),
  test: DECOMPRESS_FLAGS.test,
  maxLength: DECOMPRESS_FLAGS.maxLength,
  ...JSON_FLAG,
};

export const EXAMPLES = [
  "compress book.txt",
  "compress genomes.fa --fasta",
  "compress history.txt --max-height 16",
  "compress book.txt --parse anneal --code delta,gamma --time 30 -o annealed.bmz",
];

type Flags = Omit<CompressOptions, "scheme"> & {
  scheme?: string;
  text?: string[];
  decompress?: boolean;
} & DecompressFlags;

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  // tar adds -d to the very command that it packs with, so the flags for packing are passed over.
  if (flags.decompress || flags.test) return runDecompress({ operands, flags });
  const { compress } = await import("../../api/compress.js");
  const { readScheme } = await import("../../api/scheme-files.js");

  const { fasta, parse, code, window, maxHeight, time, steps, seed, threads, force, json } = flags;
  if (flags.text !== undefined && flags.text.length > 1) throw badOption("compress takes one --text");
  const typed = flags.text === undefined ? undefined : await readInput(operands, flags);
  // A text that was typed has no file, and goes where that of standard input would.
  const files = inputFilesOf(typed === undefined ? operands : ["-"], flags);
  if (files.length > 1 && (json || flags.scheme !== undefined))
    throw badOption("--json and --scheme take one file at a time");
  if (flags.stdout) refuseBinaryOnTerminal({ force });
  const scheme = flags.scheme === undefined ? undefined : await readScheme(flags.scheme);
  const signal = fasta || parse === "anneal" || maxHeight !== undefined ? catchInterrupts() : undefined;
  const tell = reporterFor(files, flags);
  await forEachFile(files, (file) => {
    if (typed === undefined) isRegularFile(file);
    const traits = traitsOf(file);
    const job = {
      output: outputFileOf(file, flags, (name) => (fasta ? withoutGzip(name) : name) + COMPRESSED_SUFFIX),
      force,
      json,
    };
    checkOutput(job, file, flags.scheme);
    refuseBinaryOnTerminal(job);
    return async () => {
      if (signal?.aborted) return warn(`${nameOf(file)} has not been compressed`);
      const input = typed ?? (await (fasta ? readFasta(file) : readText(file)));
      const elapsed = files.length === 1 ? process.uptime() : 0;
      const options = { fasta, parse, code, window, maxHeight, time, steps, seed, threads, scheme, signal, elapsed };
      const work = withStatus("compressing", () => compress(input, options));
      const { data, ...result } = await (files.length === 1
        ? work
        : work.catch((error: unknown) => blame(input.name, error)));
      await writeLike(traits, job, data);
      if (json) printJson({ input: input.name, ...result, outputFile: job.output, file: job.output });
      else if (job.output !== "-") tell(`${input.name}: ${describe(result)}, written to ${job.output}`);
    };
  });
}

/** What is restored is no longer gzipped, and should not be named so. */
function withoutGzip(file: string): string {
  return isRegularFile(file) && sniff(readStart(file, SNIFFED_BYTES))?.name === "gzip"
    ? file.replace(/\.b?gz$/i, "")
    : file;
}

async function readFasta(file: string): Promise<NamedText> {
  const name = nameOf(file);
  const note = (): void => warn(`${name} is gzipped; the FASTA file inside is packed, and decompress restores that`);
  return { name, bytes: await readThrough(file, (chunks) => gunzipped(chunks, name, warn, note), MAX_INDEXED_LENGTH) };
}

function describe({ length, bytes, stored, size, height, parse, code, fasta }: Omit<CompressResult, "data">): string {
  const how = stored
    ? "stored as it is"
    : fasta
      ? `${plural(fasta.records, "record")}, ${plural(fasta.bases, "base")}, height ${height}`
      : `${plural(size, "classic phrase")}, ${height === null ? parse : `height ${height}`}, ${code}`;
  return `${formatCount(length)} → ${plural(bytes, "byte")}${length > 0 ? `, ${percent(bytes, length)}` : ""} (${how})`;
}
