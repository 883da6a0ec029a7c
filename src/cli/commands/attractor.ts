import type { AttractorOptions } from "../../api/attractor.js";
import { SETTINGS } from "../../engine/plan/settings.js";
import { encodeValues } from "../../io/units/encode.js";
import { formatCount, formatSeconds, percent, plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  flag,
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
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  ...outputFlags("write the positions here, one on each line"),
  scheme: flag("take the attractor from this scheme", { value: "FILE" }),
  seed: SETTINGS.seed,
  ...PROOF_FLAGS,
  ...JSON_FLAG,
};

export const EXAMPLES = ["attractor book.txt --time 20", "attractor book.txt --scheme book.json -o positions.txt"];

type Flags = Omit<AttractorOptions, "scheme"> & { scheme?: string } & InputFlags & OutputFlags & JsonFlag;

const SHOWN_POSITIONS = 12;
const FOUND_BY_LABELS = {
  scheme: "the ends of a scheme's phrases",
  "local-search": "rounding and local search",
  branching: "HiGHS",
};

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { attractor } = await import("../../api/attractor.js");
  const { readScheme } = await import("../../api/scheme-files.js");

  const { time, threads, seed, output } = flags;
  checkOutput(flags, ...operands, flags.scheme);
  const input = await readInput(operands, flags);
  const scheme = flags.scheme === undefined ? undefined : await readScheme(flags.scheme);
  const options = { time, threads, seed, scheme, signal: catchInterrupts(), elapsed: process.uptime() };
  const result = await withStatus("looking for an attractor", () => attractor(input, options));
  const { size, lowerBound, positions } = result;
  if (output !== undefined) await writeOutput(flags, encodeValues(Uint32Array.from(positions), "number"));
  if (flags.json) return printJson({ input: input.name, ...result, outputFile: output ?? null });
  if (output === "-") return;
  const listed = `${positions.slice(0, SHOWN_POSITIONS).join(" ")}${size > SHOWN_POSITIONS ? " … (all with -o FILE or --json)" : ""}`;
  print(
    `${input.name}: an attractor of ${plural(size, "position")}, ${result.optimal ? "a smallest one" : `gap ${percent(size - lowerBound, lowerBound)}`}`,
    `  found by     ${FOUND_BY_LABELS[result.foundBy]}, in ${formatSeconds(result.seconds)}`,
    `  lower bound  ${formatCount(lowerBound)}, by ${BOUND_METHOD_LABELS[result.boundMethod]}`,
    `  positions    ${output === undefined ? listed || "none" : `written to ${output}`}`,
  );
}
