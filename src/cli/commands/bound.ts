import type { BoundOptions, BoundResult } from "../../api/bound.js";
import { MODEL_OPTION, SETTINGS } from "../../engine/plan/settings.js";
import { formatCount, formatSeconds, plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  type JsonFlag,
  LINES_FLAGS,
  type LinesFlags,
  type OutputFlags,
  outputFlags,
  PROOF_FLAGS,
} from "../flags.js";
import { readInput } from "../input.js";
import { catchInterrupts } from "../interrupt.js";
import { outputLines, wantsLines, workOnLines } from "../lines.js";
import { BOUND_METHOD_LABELS } from "../output/bound-methods.js";
import { checkOutput, writeOutput } from "../output/files.js";
import { withStatus } from "../output/status-line.js";
import { print, printJson, warn } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  ...LINES_FLAGS,
  ...outputFlags("write the certificate here; with --lines, a folder"),
  model: MODEL_OPTION,
  kernel: SETTINGS.kernel,
  ...PROOF_FLAGS,
  threads: SETTINGS.threads,
  ...JSON_FLAG,
};

export const EXAMPLES = ["bound book.txt --time 20 -o proof.json"];

type Flags = BoundOptions & InputFlags & LinesFlags & OutputFlags & JsonFlag;

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  if (wantsLines(flags)) return boundLines(operands, flags);
  const { bound } = await import("../../api/bound.js");
  const { certificateToJson } = await import("../../bound/certificate-json.js");

  const { model, kernel, time, threads, output } = flags;
  checkOutput(flags, ...operands);
  const input = await readInput(operands, flags);
  const options = { model, kernel, time, threads, signal: catchInterrupts(), elapsed: process.uptime() };
  const { certificate, ...result } = await withStatus("proving a lower bound", () => bound(input, options));
  for (const warning of result.warnings) warn(warning);
  if (output !== undefined) await writeOutput(flags, certificateToJson(certificate));
  if (flags.json) return printJson({ input: input.name, ...result, certificateFile: output ?? null });
  if (output === "-") return;
  print(
    `${input.name}: no ${result.model} scheme has fewer than ${plural(result.lowerBound, "phrase")}`,
    `  proof        ${BOUND_METHOD_LABELS[result.method]}`,
    `  certificate  proves ${formatCount(certificate.lowerBound)}; ${output === undefined ? "write it with -o FILE" : `written to ${output}`}`,
    `  time         ${formatSeconds(result.seconds)}`,
  );
}

async function boundLines(operands: string[], flags: Flags): Promise<void> {
  const { boundEach } = await import("../../api/each.js");
  const { certificateToJson } = await import("../../bound/certificate-json.js");

  const { model = "classic", kernel, time, threads } = flags;
  const done = await workOnLines(
    operands,
    flags,
    (lines, options) => boundEach(lines, { ...options, model, kernel, time, threads }),
    [{ folder: flags.output, key: "certificateFile", contentOf: ({ certificate }) => certificateToJson(certificate) }],
  );
  const rowOf = ({ certificate, ...row }: BoundResult): Omit<BoundResult, "certificate"> => row;
  await outputLines(
    done,
    {
      rowOf,
      csvColumns: ["model", "length", "lowerBound", "boundMethod", "seconds"],
      cells: {
        length: ({ length }) => formatCount(length),
        bound: ({ lowerBound }) => formatCount(lowerBound),
        proof: ({ boundMethod }) => boundMethod,
      },
      note: () => `No ${model} scheme of a line has fewer phrases than its bound.`,
    },
    flags,
  );
}
