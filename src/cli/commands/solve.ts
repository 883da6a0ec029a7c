import { existsSync } from "node:fs";
import type { SolveOptions, SolveResult } from "../../api/solve.js";
import { MODEL_OPTION, SETTINGS, SOLVE_SECONDS, THREADS_OPTION } from "../../engine/plan/settings.js";
import type { UnitLine } from "../../io/lines.js";
import type { Model, Scheme } from "../../scheme/scheme.js";
import { about, BimacroError } from "../../support/errors.js";
import { badOption } from "../../support/options.js";
import { lengthIn } from "../../support/units.js";
import { formatCount, formatInterval, formatSeconds, plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import type { InputFlags, JsonFlag, LinesFlags, OutputFlags } from "../flags.js";
import { fileFlag, flag, INPUT_FLAGS, JSON_FLAG, LINES_FLAGS, MEMORY_FLAG, outputFlags, TIME_FLAG } from "../flags.js";
import { readInput } from "../input.js";
import { catchInterrupts } from "../interrupt.js";
import { checkLineFolder, fileOfLine } from "../line-files.js";
import { outputLines, wantsLines, workOnLines } from "../lines.js";
import { BOUND_METHOD_LABELS } from "../output/bound-methods.js";
import { checkOutputs, writeOutput } from "../output/files.js";
import { printFewPhrases } from "../output/phrases.js";
import { withStatusLine } from "../output/status-line.js";
import { print, printJson, warn } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  ...LINES_FLAGS,
  ...outputFlags("write the best scheme here; with --lines, a folder"),
  certificate: fileFlag("write the certificate of the lower bound here; with --lines, a folder"),
  start: flag("begin with this scheme; with --lines, with those in this folder", { value: "FILE" }),
  seed: SETTINGS.seed,
  model: MODEL_OPTION,
  time: { ...TIME_FLAG, otherwise: `${SOLVE_SECONDS}` },
  threads: THREADS_OPTION,
  maxHeight: { value: "H", read: refuseLimit, help: "refused: the solver cannot keep a limit on the height" },
  ...MEMORY_FLAG,
  ...JSON_FLAG,
};

function refuseLimit(): never {
  throw badOption("solve cannot keep a limit on the height; search --max-height can, and b is a bound for it");
}

export const EXAMPLES = [
  "solve --text abaababaabaab",
  "solve words.txt --lines --csv b.csv -o schemes --certificate proofs",
  "solve word.txt --time 5m -o smallest.json --certificate why.json",
];

type Flags = Omit<SolveOptions, "start"> & { certificate?: string; start?: string } & InputFlags &
  LinesFlags &
  OutputFlags &
  JsonFlag;

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  if (wantsLines(flags)) return solveLines(operands, flags);
  const { readScheme } = await import("../../api/scheme-files.js");
  const { solve } = await import("../../api/solve.js");
  const { certificateToJson } = await import("../../bound/certificate-json.js");
  const { schemeToJson } = await import("../../scheme/json.js");

  const { time, threads, seed, output, force } = flags;
  checkOutputs(flags, [output, flags.certificate], operands);
  const input = await readInput(operands, flags);
  const start = flags.start === undefined ? undefined : await readScheme(flags.start);
  const options = {
    model: flags.model,
    start,
    seed,
    time,
    threads,
    signal: catchInterrupts(),
    elapsed: process.uptime(),
  };
  const { scheme, certificate, ...result } = await withStatusLine((show) => {
    show("solving");
    return solve(input, { ...options, onProgress: (event) => show(`solving  ${describeB(event)}`) });
  });
  for (const warning of result.warnings) warn(warning);
  if (output !== undefined) await writeOutput(flags, schemeToJson(scheme));
  if (flags.certificate !== undefined)
    await writeOutput({ output: flags.certificate, force }, certificateToJson(certificate));
  if (flags.json)
    return printJson({
      input: input.name,
      ...result,
      schemeFile: output ?? null,
      certificateFile: flags.certificate ?? null,
    });
  if (output === "-" || flags.certificate === "-") return;
  const unfinished = options.signal.aborted ? "; interrupted" : "; the time ran out, and --time gives more";
  print(
    `${input.name}: ${describeB(result)} for ${lengthIn(scheme)} (${result.model} model)`,
    `  proof        ${BOUND_METHOD_LABELS[result.boundMethod]}`,
    `  certificate  ${flags.certificate ?? "not saved; use --certificate FILE"}`,
    `  scheme       ${output ?? "not saved; use -o FILE"}`,
    `  time         ${formatSeconds(result.seconds)}${result.optimal ? "" : unfinished}`,
  );
  await printFewPhrases(scheme, input);
}

async function solveLines(operands: string[], flags: Flags): Promise<void> {
  const { solveEach } = await import("../../api/each.js");
  const { certificateToJson } = await import("../../bound/certificate-json.js");
  const { schemeToJson } = await import("../../scheme/json.js");

  const { model = "classic", start, seed, time, threads } = flags;
  const done = await workOnLines(
    operands,
    flags,
    async (lines, options) => {
      const starts = start === undefined ? undefined : await startsIn(start, lines, model);
      return solveEach(lines, { ...options, model, starts, seed, time, threads });
    },
    [
      { folder: flags.output, key: "schemeFile", contentOf: ({ scheme }) => schemeToJson(scheme) },
      {
        folder: flags.certificate,
        key: "certificateFile",
        contentOf: ({ certificate }) => certificateToJson(certificate),
      },
    ],
  );
  const rowOf = ({ scheme, certificate, ...row }: SolveResult): Omit<SolveResult, "scheme" | "certificate"> => row;
  await outputLines(
    done,
    {
      rowOf,
      csvColumns: ["model", "length", "size", "lowerBound", "optimal", "boundMethod", "seconds"],
      cells: {
        length: ({ length }) => formatCount(length),
        b: ({ lowerBound, size }) => formatInterval(lowerBound, size),
      },
      note: (rows, total) =>
        `b is proven for ${formatCount(rows.filter(({ optimal }) => optimal).length)} of ${plural(total, "line")} (${model} model)`,
    },
    flags,
  );
}

/** The scheme of each line that has one in the folder. */
async function startsIn(folder: string, lines: UnitLine[], model: Model): Promise<(Scheme | undefined)[]> {
  const { readScheme } = await import("../../api/scheme-files.js");
  const { checkedStart } = await import("../../api/solve.js");

  checkLineFolder(folder, lines);
  const starts: (Scheme | undefined)[] = [];
  for (const line of lines) {
    const file = fileOfLine(folder, line);
    const scheme = existsSync(file) ? await readScheme(file) : undefined;
    starts.push(scheme && about(file, () => checkedStart(line, model, scheme)));
  }
  if (lines.length > 0 && starts.every((scheme) => scheme === undefined))
    throw new BimacroError("CANNOT_READ", `there is no scheme to start from, such as ${fileOfLine(folder, lines[0])}`);
  return starts;
}

function describeB({ lowerBound, size }: { lowerBound: number; size: number }): string {
  return lowerBound >= size ? `b = ${formatCount(size)}` : `${formatCount(lowerBound)} ≤ b ≤ ${formatCount(size)}`;
}
