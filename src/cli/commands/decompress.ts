import { basename } from "node:path";
import { decompress } from "../../api/compress.js";
import { MAX_COMPRESSED_BYTES } from "../../codec/container.js";
import { readBytes, STANDARD_INPUT } from "../../io/read.js";
import { about } from "../../support/errors.js";
import { badOption } from "../../support/options.js";
import { plural } from "../../support/wording.js";
import type { Invocation } from "../command.js";
import { type PipeFlags, SUFFIX, sourcesOf, targetOf, writeLike } from "../compressed-files.js";
import { checkOutput, writeText } from "../files.js";
import type { JsonFlag } from "../flags.js";
import { print, printJson } from "../output/terminal.js";

function withoutSuffix(name: string): string {
  if (name.endsWith(SUFFIX) && basename(name) !== SUFFIX) return name.slice(0, -SUFFIX.length);
  throw badOption(`${name} does not end in ${SUFFIX}; name the output with -o`);
}

export async function run({
  operands,
  flags,
}: Invocation<{ test?: boolean; maxLength?: number } & PipeFlags & JsonFlag>): Promise<void> {
  const { test, maxLength, force, json } = flags;
  const sources = sourcesOf(operands, flags);
  if (sources.length > 1 && json) throw badOption("--json takes one file at a time");
  if (test && (flags.output ?? flags.stdout) !== undefined) throw badOption("--test writes nothing");
  const jobs = sources.map((source) => ({
    source,
    output: test ? undefined : targetOf(source, flags, withoutSuffix),
    force,
    json,
  }));
  for (const job of jobs) checkOutput(job, job.source);
  for (const { source, output } of jobs) {
    const name = source === "-" ? STANDARD_INPUT : source;
    const data = await readBytes(source, MAX_COMPRESSED_BYTES);
    const text = about(name, () => decompress(data, { maxLength }));
    if (output === "-") await writeText({ force }, text);
    else if (output !== undefined) await writeLike(source, { output, force }, text);
    if (json) printJson({ length: text.length, bytes: data.length, file: output ?? null });
    else if (output !== "-")
      print(`${name}: ${plural(text.length, "byte")}, ${output === undefined ? "intact" : `written to ${output}`}`);
  }
}
