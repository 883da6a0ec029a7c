import type { BoundOptions } from "../../api/bound.js";
import { MODEL_OPTION, SETTINGS } from "../../engine/settings.js";
import { formatCount, formatSeconds, plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  type JsonFlag,
  type OutputFlags,
  outputFlags,
  PROOF_FLAGS,
} from "../flags.js";
import { readInput } from "../input.js";
import { catchInterrupts } from "../interrupt.js";
import { BOUND_METHOD_LABELS } from "../output/bound-methods.js";
import { checkOutput, writeOutput } from "../output/files.js";
import { withStatus } from "../output/status-line.js";
import { print, printJson, warn } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  ...outputFlags("write the certificate here"),
  model: MODEL_OPTION,
  kernel: SETTINGS.kernel,
  ...PROOF_FLAGS,
  threads: SETTINGS.threads,
  ...JSON_FLAG,
};

export const EXAMPLES = ["bound book.txt --time 20 -o proof.json"];

type Flags = BoundOptions & InputFlags & OutputFlags & JsonFlag;

export async function run({ operands: [file], flags }: Invocation<Flags>): Promise<void> {
  const { bound } = await import("../../api/bound.js");
  const { certificateToJson } = await import("../../bound/certificate-json.js");

  const { model, kernel, time, threads, memory, output } = flags;
  checkOutput(flags, file);
  const input = await readInput(file, flags);
  const options = { model, kernel, time, threads, memory, signal: catchInterrupts(), elapsed: process.uptime() };
  const { certificate, ...result } = await withStatus("proving a lower bound", () => bound(input, options));
  for (const warning of result.warnings) warn(warning);
  if (output !== undefined) await writeOutput(flags, certificateToJson(certificate));
  if (flags.json) return printJson({ ...result, certified: certificate.lowerBound });
  if (output === "-") return;
  print(
    `${input.name}: no ${result.model} scheme has fewer than ${plural(result.lowerBound, "phrase")}`,
    `  proof        ${BOUND_METHOD_LABELS[result.method]}`,
    `  certificate  proves ${formatCount(certificate.lowerBound)}; ${output === undefined ? "write it with -o FILE" : `written to ${output}`}`,
    `  time         ${formatSeconds(result.seconds)}`,
  );
}
