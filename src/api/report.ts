import { page } from "../report/html.js";
import { DEFAULT_RUNS, RUNS_OPTION, RunFolder } from "../runs/folder.js";
import { readManifest } from "../runs/read-run.js";
import { type OptionTable, readOptions } from "../support/options.js";
import { plural } from "../support/wording.js";
import { describeVariant } from "../sweep/table.js";

const REPORT_OPTIONS: OptionTable<{ runs?: string }> = { runs: RUNS_OPTION };
const TITLES = { search: "Search", sweep: "Sweep", tune: "Tuning" };

/** One self-contained HTML page about a search, a sweep or a tuning. */
export async function report(run: string, options: { runs?: string } = {}): Promise<string> {
  const folder = RunFolder.find(readOptions(REPORT_OPTIONS, options).runs ?? DEFAULT_RUNS, run);
  const manifest = readManifest(folder);
  const { kind, inputs, created, status, settings } = manifest;
  // Plot is loaded only here, since it takes a while.
  const sections =
    kind === "search"
      ? (await import("../report/search-page.js")).searchSections
      : (await import("../report/sweep-page.js")).sweepSections;
  const subject = inputs.length > 3 ? plural(inputs.length, "text") : inputs.map(({ name }) => name).join(", ");
  const details = [
    `Run ${folder.id}`,
    status,
    `${created.slice(0, 16).replace("T", " ")} UTC`,
    describeVariant(settings) || "default settings",
  ];
  return page(`${TITLES[kind]} of ${subject}`, details.join(" · "), sections(folder, manifest));
}
