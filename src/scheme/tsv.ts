import { toUtf8 } from "../io/encoding.js";
import { badFormat, countOfByte } from "../io/json-rows.js";
import { checkVersion, type Format } from "../io/versioned-json.js";
import { BimacroError } from "../support/errors.js";
import { requireMemory } from "../support/memory.js";
import { countOf } from "../support/options.js";
import { lengthIn, MAX_VALUE, WIDE_UNITS, type WideUnit } from "../support/units.js";
import { formatCount, quote } from "../support/wording.js";
import { sha256Of } from "./digest.js";
import { inPieces } from "./other-tools.js";
import { schemeFromRows } from "./rows.js";
import { copyLength, END_MARKER, NO_SOURCE, phraseOf, type Scheme } from "./scheme.js";
import { decode, invalidScheme } from "./validate.js";

/** Version 3 adds the unit. A scheme of bytes is written as version 2. */
const TSV_FORMAT: Format = { format: "bimacro-tsv", version: 3 };
const WIDTH = 4;

function columnsIn(unit: WideUnit | undefined): string[] {
  return ["start", "source", "length", unit === undefined ? "byte" : "symbol"];
}

const MAX_TSV_BYTES = 500_000_000;
/** A row as it is read, and as the other formats list it. */
const ROW_BYTES = 56;
const [LF, CR] = [0x0a, 0x0d];

/** A line for each phrase. A classic copy has no symbol. */
export function* schemeToTsv(scheme: Scheme): Iterable<string> {
  const line = (phrase: number): string => {
    const hasSymbol = scheme.model === "terminated" || scheme.sources[phrase] === NO_SOURCE;
    return `${scheme.starts[phrase]}\t${scheme.sources[phrase]}\t${copyLength(scheme, phrase)}\t${hasSymbol ? phraseOf(scheme, phrase).at(-1) : ""}\n`;
  };
  const sha256 = scheme.sha256 ?? sha256Of(decode(scheme));
  const { model, unit, length } = scheme;
  const kind = unit === undefined ? `version 2, ${model} model` : `version 3, ${model} model, unit ${unit}`;
  yield `# ${TSV_FORMAT.format} ${kind}, length ${length}, sha256 ${sha256}\n${columnsIn(unit).join("\t")}\n`;
  yield* inPieces(scheme.size, (phrases) => phrases.map(line).join(""));
}

/** The columns may come in any order, and among others. A last symbol of -1 makes the scheme terminated. */
export function schemeFromTsv(file: Uint8Array | string): Scheme {
  const bytes = toUtf8(file);
  if (bytes.length > MAX_TSV_BYTES)
    throw new BimacroError("TOO_LARGE", `above the limit of ${formatCount(MAX_TSV_BYTES)} bytes for TSV`);
  let places: number[] | undefined;
  let claims: Claims | undefined;
  const mostRows = 1 + Math.max(countOfByte(bytes, LF), countOfByte(bytes, CR));
  requireMemory("reading this TSV", ROW_BYTES * mostRows);
  const table = new Float64Array(WIDTH * mostRows);
  let [columns, filled] = [columnsIn(undefined), 0];
  for (const [at, line] of linesIn(bytes)) {
    const cells = line.split(/[\t,;]/).map((cell) => cell.trim().replace(/^"|"$/g, "").toLowerCase());
    if (/bimacro-tsv version \d/.test(cells[0])) claims = claimsIn(line);
    if (cells[0].startsWith("#") || cells.every((cell) => cell === "")) continue;
    if (places === undefined) {
      columns = columnsIn(claims?.unit);
      if (columns.every((column) => cells.includes(column))) places = columns.map((column) => cells.indexOf(column));
    } else
      for (const [column, place] of places.entries())
        table[filled++] = cellValue(cells[place] ?? "", columns[column], at + 1);
  }
  if (places === undefined) throw badFormat(`not a scheme in TSV: no line names the columns ${columns.join(", ")}`);
  const rows = table.subarray(0, filled);
  if (claims?.isTerminated && rows.at(-1) !== END_MARKER)
    throw badFormat("the last rows are missing: none has the end marker");
  const scheme = fromTable(rows, claims?.unit);
  if (claims?.text === undefined) return scheme;
  if (scheme.length !== claims.text.length) {
    const lengths = `the rows cover ${lengthIn(scheme)}, and the first line says ${formatCount(claims.text.length)}`;
    throw badFormat(scheme.length < claims.text.length ? `the last rows are missing: ${lengths}` : lengths);
  }
  return { ...scheme, sha256: claims.text.sha256 };
}

/** Each with its index, and one at a time: together they would take many times the size of the file. */
function* linesIn(bytes: Buffer): Iterable<[number, string]> {
  for (let from = 0, at = 0; from < bytes.length; at++) {
    let to = from;
    while (to < bytes.length && bytes[to] !== LF && bytes[to] !== CR) to++;
    yield [at, bytes.toString("utf8", from, to)];
    from = to + (bytes[to] === CR && bytes[to + 1] === LF ? 2 : 1);
  }
}

/** What the first line says. Version 1 says nothing about the text. */
interface Claims {
  isTerminated: boolean;
  unit?: WideUnit;
  text?: { length: number; sha256: string };
}

function claimsIn(line: string): Claims {
  const version = Number(/version (\d+)/.exec(line)?.[1]);
  checkVersion(version, TSV_FORMAT);
  const isTerminated = line.includes("terminated model");
  if (version === 1) return { isTerminated };
  const [, length, sha256] = /length (\d+)\W+sha256 ([0-9a-f]{64})/.exec(line) ?? [];
  if (sha256 === undefined) throw badFormat("the first line lacks the length and the hash of the text");
  const unit = WIDE_UNITS.find((known) => known === /unit (\w+)/.exec(line)?.[1]);
  if (version > 2 && unit === undefined) throw badFormat("the first line lacks the unit");
  return { isTerminated, unit, text: { length: Number(length), sha256 } };
}

const NO_SYMBOL = -2;

function cellValue(cell: string, column: string, line: number): number {
  if (cell === "" && (column === "byte" || column === "symbol")) return NO_SYMBOL;
  const value = countOf(cell);
  if (!Number.isInteger(value) || value < -1 || value > MAX_VALUE)
    throw badFormat(`line ${line}: the ${column} must be a whole number, not ${quote(cell)}`);
  return value;
}

function fromTable(table: Float64Array, unit: WideUnit | undefined): Scheme {
  const count = table.length / WIDTH;
  const isTerminated = table.at(-1) === END_MARKER;
  const width = isTerminated ? 3 : 2;
  const values = new Float64Array(width * count);
  for (let phrase = 0; phrase < count; phrase++) {
    const [, source, length, symbol] = table.subarray(4 * phrase, 4 * phrase + 4);
    const hasSymbol = isTerminated || source === NO_SOURCE;
    if (hasSymbol === (symbol === NO_SYMBOL))
      throw invalidScheme(
        `phrase ${phrase} ${hasSymbol ? "needs a" : "is a classic copy, and has a"} ${columnsIn(unit).at(-1)}`,
      );
    values.set(isTerminated ? [source, length, symbol] : [source, hasSymbol ? symbol : length], width * phrase);
  }
  const scheme = schemeFromRows({ values, count, width }, isTerminated ? "terminated" : "classic", unit);
  const misplaced = scheme.sources.findIndex((_, phrase) => scheme.starts[phrase] !== table[4 * phrase]);
  if (misplaced >= 0)
    throw invalidScheme(
      `phrase ${misplaced} starts at ${scheme.starts[misplaced]}, and the file says ${table[4 * misplaced]}`,
    );
  return scheme;
}
