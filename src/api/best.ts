import { MODEL_OPTION, SETTINGS } from "../engine/plan/settings.js";
import { hashedText } from "../engine/text/hashed-text.js";
import { type Input, inUnit, namedText, readText, type UnitText } from "../io/input.js";
import { readStart } from "../io/read.js";
import { SHAPE_OPTIONS, shapeOf } from "../io/shape.js";
import { bestFilesOf, validSchemeIn } from "../runs/best-schemes.js";
import { DEFAULT_RUNS, RUNS_OPTION, RunFolder } from "../runs/folder.js";
import { pathsOf } from "../runs/manifest.js";
import { unlessDamaged } from "../runs/read-run.js";
import { heightOf } from "../scheme/heights.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { BimacroError } from "../support/errors.js";
import { badOption, type OptionTable, readOptions } from "../support/options.js";
import { type Unit, WIDE_UNITS, type WideUnit } from "../support/units.js";
import { alternatives } from "../support/wording.js";

export interface BestOptions {
  /** By default classic, or terminated if there are only such runs. */
  model?: Model;
  /** Only a scheme of at most this height will do, whatever limit its run had. */
  maxHeight?: number;
  /** How to read an input of bytes. By default as bytes or, if they have no run, in the unit of a run on them. */
  unit?: Unit;
  runs?: string;
}

export interface BestResult {
  run: string;
  /** Where the scheme is kept. */
  schemeFile: string;
  /** The same. */
  file: string;
  model: Model;
  length: number;
  size: number;
  /** Null unless `maxHeight` is given. */
  height: number | null;
  scheme: Scheme;
  /** A line for each damaged scheme that was passed over. */
  warnings: string[];
}

const BEST_OPTIONS: OptionTable<BestOptions> = {
  model: MODEL_OPTION,
  maxHeight: SETTINGS.maxHeight,
  unit: SHAPE_OPTIONS.unit,
  runs: RUNS_OPTION,
};
const HEADER_BYTES = 400;

/** The smallest valid scheme of a text among all runs. It goes by the schemes themselves, so a damaged record hides none. */
export async function best(input: Input, given: BestOptions = {}): Promise<BestResult> {
  const options = readOptions(BEST_OPTIONS, given);
  const { model, maxHeight, unit, runs = DEFAULT_RUNS } = options;
  const text = namedText(input);
  const warnings: string[] = [];
  const own = bestOf(unit === undefined ? text : { ...text, ...inUnit(text, unit, text.name) }, options, warnings);
  if (own !== undefined) return own;
  const others: BestResult[] = [];
  for (const other of unit === undefined && text.unit === "byte" && !text.fasta ? wideUnitsIn(runs) : []) {
    const found = await readAgain(text, other).then((wide) => wide && bestOf(wide, options, warnings));
    if (found !== undefined) others.push(found);
  }
  if (others.length === 1) return others[0];
  if (others.length > 1)
    throw badOption(
      `${text.name} has runs in several units; name one: ${alternatives(others.map(({ scheme }) => String(scheme.unit)))}`,
    );
  const within = maxHeight === undefined ? "" : ` with a height of at most ${maxHeight}`;
  const damaged = warnings.length > 0 ? ` (${warnings[0]})` : "";
  throw new BimacroError(
    "NO_SUCH_RUN",
    `no run in ${runs} holds a valid ${model ? `${model} ` : ""}scheme of ${text.name}${within}${damaged}`,
  );
}

function wideUnitsIn(runs: string): WideUnit[] {
  const named = RunFolder.all(runs).flatMap((folder) =>
    bestFilesOf(folder).map((name) => claimsOf(folder.file(name)).unit),
  );
  return WIDE_UNITS.filter((unit) => named.includes(unit));
}

/** Undefined if the text is not in that unit. Its files are read again, since their shape counts symbols. */
async function readAgain(text: UnitText, unit: WideUnit): Promise<UnitText | undefined> {
  const files = pathsOf(text);
  try {
    const wide = files.length > 0 ? await readText(files, { ...shapeOf(text), unit }) : inUnit(text, unit);
    return { ...wide, name: text.name };
  } catch (error) {
    if (error instanceof BimacroError && error.code === "BAD_FORMAT") return undefined;
    throw error;
  }
}

function bestOf(
  input: UnitText,
  { model, maxHeight, runs = DEFAULT_RUNS }: BestOptions,
  warnings: string[],
): BestResult | undefined {
  const text = hashedText(input);
  const onDamage = (error: BimacroError): void => void warnings.push(`passed over ${error.message}`);
  const candidates = RunFolder.all(runs).flatMap((folder) =>
    bestFilesOf(folder, text.sha256).map((name) => ({ folder, name, ...claimsOf(folder.file(name)) })),
  );
  let found: Omit<BestResult, "warnings" | "height"> | undefined;
  const rank = (scheme: { model?: string; size: number }): number =>
    (scheme.model === "terminated" ? 2 ** 31 : 0) + scheme.size;
  for (const claim of candidates.sort((a, b) => rank(a) - rank(b))) {
    if ((claim.sha256 ?? text.sha256) !== text.sha256 || (found !== undefined && rank(claim) >= rank(found))) continue;
    const scheme = validSchemeIn(claim.folder, claim.name, text, { onDamage, maxHeight });
    if (
      scheme === undefined ||
      scheme.model !== (model ?? scheme.model) ||
      (found !== undefined && rank(scheme) >= rank(found))
    )
      continue;
    found = {
      run: claim.folder.id,
      schemeFile: claim.folder.file(claim.name),
      file: claim.folder.file(claim.name),
      model: scheme.model,
      length: scheme.length,
      size: scheme.size,
      scheme,
    };
  }
  return found && { ...found, height: maxHeight === undefined ? null : heightOf(found.scheme), warnings };
}

/** What the start of a scheme file says, which spares reading most files whole. A size that it does not give counts as 0. */
function claimsOf(path: string): { sha256?: string; unit?: string; model?: string; size: number } {
  const header = unlessDamaged(() => readStart(path, HEADER_BYTES).toString("latin1")) ?? "";
  const field = (key: string): string | undefined => new RegExp(`"${key}":\\s*"?(\\w+)"?,`).exec(header)?.[1];
  return { sha256: field("sha256"), unit: field("unit"), model: field("model"), size: Number(field("size")) || 0 };
}
