import type { SolveOptions } from "../../api/solve.js";
import { MODEL_OPTION, SOLVE_SECONDS, THREADS_OPTION } from "../../engine/settings.js";
import { formatCount, formatSeconds, plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import type { InputFlags, JsonFlag, OutputFlags } from "../flags.js";
import { flag, INPUT_FLAGS, JSON_FLAG, outputFlags, TIME_FLAG } from "../flags.js";
import { readInput } from "../input.js";
import { catchInterrupts } from "../interrupt.js";
import { BOUND_METHOD_LABELS } from "../output/bound-methods.js";
import { checkOutputs, writeOutput } from "../output/files.js";
import { printFewPhrases } from "../output/phrases.js";
import { withStatusLine } from "../output/status-line.js";
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  ...outputFlags("write the best scheme here"),
  certificate: flag("write the certificate of the lower bound here", { value: "FILE" }),
  model: MODEL_OPTION,
  time: { ...TIME_FLAG, otherwise: `${SOLVE_SECONDS}` },
  threads: THREADS_OPTION,
  ...JSON_FLAG,
};

export const EXAMPLES = [
  "solve --text abaababaabaab",
  "solve word.txt --time 5m -o smallest.json --certificate why.json",
];

type Flags = SolveOptions & { certificate?: string } & InputFlags & OutputFlags & JsonFlag;

export async function run({ operands: [file], flags }: Invocation<Flags>): Promise<void> {
  const { solve } = await import("../../api/solve.js");
  const { certificateToJson } = await import("../../bound/certificate-json.js");
  const { schemeToJson } = await import("../../scheme/json.js");

  const { model, time, threads, output, force } = flags;
  checkOutputs(flags, [output, flags.certificate], [file]);
  const input = await readInput(file, flags);
  const options = { model, time, threads, signal: catchInterrupts(), elapsed: process.uptime() };
  const { scheme, certificate, ...result } = await withStatusLine((show) => {
    show("solving");
    return solve(input, { ...options, onProgress: (event) => show(`solving  ${describeB(event)}`) });
  });
  if (output !== undefined) await writeOutput(flags, schemeToJson(scheme));
  if (flags.certificate !== undefined)
    await writeOutput({ output: flags.certificate, force }, certificateToJson(certificate));
  if (flags.json)
    return printJson({ ...result, schemeFile: output ?? null, certificateFile: flags.certificate ?? null });
  if (output === "-" || flags.certificate === "-") return;
  const unfinished = options.signal.aborted ? "; interrupted" : "; the time ran out, and --time gives more";
  print(
    `${input.name}: ${describeB(result)} for ${plural(result.length, "byte")} (${result.model} model)`,
    `  proof        ${BOUND_METHOD_LABELS[result.boundMethod]}`,
    `  certificate  ${flags.certificate ?? "not saved; use --certificate FILE"}`,
    `  scheme       ${output ?? "not saved; use -o FILE"}`,
    `  time         ${formatSeconds(result.seconds)}${result.optimal ? "" : unfinished}`,
  );
  await printFewPhrases(scheme, input.bytes);
}

function describeB({ lowerBound, size }: { lowerBound: number; size: number }): string {
  return lowerBound >= size ? `b = ${formatCount(size)}` : `${formatCount(lowerBound)} ≤ b ≤ ${formatCount(size)}`;
}
