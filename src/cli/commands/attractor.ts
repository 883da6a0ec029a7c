import { type AttractorOptions, attractor } from "../../api/attractor.js";
import { readScheme } from "../../api/scheme-files.js";
import { formatCount, formatSeconds, percent, plural } from "../../support/wording.js";
import type { Invocation } from "../command.js";
import { checkOutput, readInput, writeOutput } from "../files.js";
import type { InputFlags, JsonFlag, OutputFlags } from "../flags.js";
import { catchInterrupts } from "../interrupt.js";
import { METHODS } from "../output/bound-methods.js";
import { withStatus } from "../output/status-line.js";
import { print, printJson } from "../output/terminal.js";

type Flags = Omit<AttractorOptions, "scheme"> & { scheme?: string } & InputFlags & OutputFlags & JsonFlag;

const SHOWN_POSITIONS = 12;
const FINDERS = {
  scheme: "the ends of a scheme's phrases",
  "local-search": "rounding and local search",
  branching: "HiGHS",
};

export async function run({ operands: [file], flags }: Invocation<Flags>): Promise<void> {
  const { time, threads, memory, seed, output } = flags;
  checkOutput(flags, file, flags.scheme);
  const input = await readInput(file, flags);
  const scheme = flags.scheme === undefined ? undefined : await readScheme(flags.scheme);
  const options = { time, threads, memory, seed, scheme, signal: catchInterrupts(), elapsed: process.uptime() };
  const result = await withStatus("looking for an attractor", () => attractor(input, options));
  const { size, lowerBound, positions } = result;
  if (output !== undefined) await writeOutput(flags, positions.map((position) => `${position}\n`).join(""));
  if (flags.json) return printJson(result);
  if (output === "-") return;
  const listed = `${positions.slice(0, SHOWN_POSITIONS).join(" ")}${size > SHOWN_POSITIONS ? " … (all with -o FILE or --json)" : ""}`;
  print(
    `${input.name}: an attractor of ${plural(size, "position")}, ${result.optimal ? "a smallest one" : `gap ${percent(size - lowerBound, lowerBound)}`}`,
    `  found by     ${FINDERS[result.foundBy]}, in ${formatSeconds(result.seconds)}`,
    `  lower bound  ${formatCount(lowerBound)}, by ${METHODS[result.boundMethod]}`,
    `  positions    ${output === undefined ? listed || "none" : `written to ${output}`}`,
  );
}
