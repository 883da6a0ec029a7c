import { type BoundOptions, bound } from "../../api/bound.js";
import { certificateToJson } from "../../bound/certificate-json.js";
import { formatCount, formatSeconds, plural } from "../../support/wording.js";
import type { Invocation } from "../command.js";
import { checkOutput, readInput, writeOutput } from "../files.js";
import type { InputFlags, JsonFlag, OutputFlags } from "../flags.js";
import { catchInterrupts } from "../interrupt.js";
import { METHODS } from "../output/bound-methods.js";
import { withStatus } from "../output/status-line.js";
import { print, printJson, warn } from "../output/terminal.js";

export async function run({
  operands: [file],
  flags,
}: Invocation<BoundOptions & InputFlags & OutputFlags & JsonFlag>): Promise<void> {
  const { model, time, threads, memory, output } = flags;
  checkOutput(flags, file);
  const input = await readInput(file, flags);
  const options = { model, time, threads, memory, signal: catchInterrupts(), elapsed: process.uptime() };
  const { certificate, ...result } = await withStatus("proving a lower bound", () => bound(input, options));
  for (const warning of result.warnings) warn(warning);
  if (output !== undefined) await writeOutput(flags, certificateToJson(certificate));
  if (flags.json) return printJson({ ...result, certified: certificate.lowerBound });
  if (output === "-") return;
  print(
    `${input.name}: no ${result.model} scheme has fewer than ${plural(result.lowerBound, "phrase")}`,
    `  proof        ${METHODS[result.method]}`,
    `  certificate  proves ${formatCount(certificate.lowerBound)}; ${output === undefined ? "write it with -o FILE" : `written to ${output}`}`,
    `  time         ${formatSeconds(result.seconds)}`,
  );
}
