import { toUtf8 } from "../io/encoding.js";
import { badFormat, countOfByte } from "../io/json-rows.js";
import { checkVersion, type Format } from "../io/versioned-json.js";
import { BimacroError } from "../support/errors.js";
import { IntList } from "../support/int-list.js";
import { requireMemory } from "../support/memory.js";
import { countOf } from "../support/options.js";
import { formatCount, quote } from "../support/wording.js";
import { sha256Of } from "./digest.js";
import { inPieces } from "./other-tools.js";
import { schemeFromRows } from "./rows.js";
import { copyLength, END_MARKER, NO_SOURCE, phraseOf, type Scheme } from "./scheme.js";
import { decode, invalidScheme } from "./validate.js";

const TSV_FORMAT: Format = { format: "bimacro-tsv", version: 2 };
const COLUMNS = ["start", "source", "length", "byte"];
const MAX_TSV_BYTES = 500_000_000;
/** A row as it is read, and as the other formats list it. */
const ROW_BYTES = 28;
const [LF, CR] = [0x0a, 0x0d];

/** A line for each phrase. A classic copy has no byte. */
export function* schemeToTsv(scheme: Scheme): Iterable<string> {
  const line = (phrase: number): string => {
    const hasByte = scheme.model === "terminated" || scheme.sources[phrase] === NO_SOURCE;
    return `${scheme.starts[phrase]}\t${scheme.sources[phrase]}\t${copyLength(scheme, phrase)}\t${hasByte ? phraseOf(scheme, phrase).at(-1) : ""}\n`;
  };
  const sha256 = scheme.sha256 ?? sha256Of(decode(scheme));
  yield `# ${TSV_FORMAT.format} version ${TSV_FORMAT.version}, ${scheme.model} model, length ${scheme.length}, sha256 ${sha256}\n${COLUMNS.join("\t")}\n`;
  yield* inPieces(scheme.size, (phrases) => phrases.map(line).join(""));
}

/** The columns may come in any order, and among others. A last byte of -1 makes the scheme terminated. */
export function schemeFromTsv(file: Uint8Array | string): Scheme {
  const bytes = toUtf8(file);
  if (bytes.length > MAX_TSV_BYTES)
    throw new BimacroError("TOO_LARGE", `above the limit of ${formatCount(MAX_TSV_BYTES)} bytes for TSV`);
  let places: number[] | undefined;
  let claims: Claims | undefined;
  const mostRows = 1 + Math.max(countOfByte(bytes, LF), countOfByte(bytes, CR));
  requireMemory("reading this TSV", ROW_BYTES * mostRows);
  const table = new IntList(COLUMNS.length * mostRows);
  for (const [at, line] of linesIn(bytes)) {
    const cells = line.split(/[\t,;]/).map((cell) => cell.trim().replace(/^"|"$/g, "").toLowerCase());
    if (/bimacro-tsv version \d/.test(cells[0])) claims = claimsIn(line);
    if (cells[0].startsWith("#") || cells.every((cell) => cell === "")) continue;
    if (places === undefined) {
      if (COLUMNS.every((column) => cells.includes(column))) places = COLUMNS.map((column) => cells.indexOf(column));
    } else
      for (const [column, place] of places.entries())
        table.push(cellValue(cells[place] ?? "", COLUMNS[column], at + 1));
  }
  if (places === undefined) throw badFormat(`not a scheme in TSV: no line names the columns ${COLUMNS.join(", ")}`);
  const rows = table.view();
  if (claims?.isTerminated && rows.at(-1) !== END_MARKER)
    throw badFormat("the last rows are missing: none has the end marker");
  const scheme = fromTable(rows);
  if (claims?.text === undefined) return scheme;
  if (scheme.length !== claims.text.length) {
    const lengths = `the rows cover ${formatCount(scheme.length)} bytes, and the first line says ${formatCount(claims.text.length)}`;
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
  text?: { length: number; sha256: string };
}

function claimsIn(line: string): Claims {
  const version = Number(/version (\d+)/.exec(line)?.[1]);
  checkVersion(version, TSV_FORMAT);
  const isTerminated = line.includes("terminated model");
  if (version === 1) return { isTerminated };
  const [, length, sha256] = /length (\d+)\W+sha256 ([0-9a-f]{64})/.exec(line) ?? [];
  if (sha256 === undefined) throw badFormat("the first line lacks the length and the hash of the text");
  return { isTerminated, text: { length: Number(length), sha256 } };
}

const NO_BYTE = -2;

function cellValue(cell: string, column: string, line: number): number {
  if (cell === "" && column === "byte") return NO_BYTE;
  const value = countOf(cell);
  if (value !== (value | 0) || value < -1)
    throw badFormat(`line ${line}: the ${column} must be a whole number, not ${quote(cell)}`);
  return value;
}

function fromTable(table: Int32Array): Scheme {
  const count = table.length / COLUMNS.length;
  const isTerminated = table.at(-1) === END_MARKER;
  const values = new IntList(3 * count);
  for (let phrase = 0; phrase < count; phrase++) {
    const [, source, length, byte] = table.subarray(4 * phrase, 4 * phrase + 4);
    const hasByte = isTerminated || source === NO_SOURCE;
    if (hasByte === (byte === NO_BYTE))
      throw invalidScheme(`phrase ${phrase} ${hasByte ? "needs a byte" : "is a classic copy, and has a byte"}`);
    values.push(source);
    if (isTerminated || !hasByte) values.push(length);
    if (hasByte) values.push(byte);
  }
  const scheme = schemeFromRows(
    { values: values.view(), count, width: isTerminated ? 3 : 2 },
    isTerminated ? "terminated" : "classic",
  );
  const misplaced = scheme.sources.findIndex((_, phrase) => scheme.starts[phrase] !== table[4 * phrase]);
  if (misplaced >= 0)
    throw invalidScheme(
      `phrase ${misplaced} starts at ${scheme.starts[misplaced]}, and the file says ${table[4 * misplaced]}`,
    );
  return scheme;
}
