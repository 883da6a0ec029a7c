import { statSync } from "node:fs";
import { resolve } from "node:path";
import { BimacroError } from "../support/errors.js";
import { requireMemory } from "../support/memory.js";
import type { OptionTable } from "../support/options.js";
import { badOption, callback, readOptions, words } from "../support/options.js";
import { Ranking } from "../support/ranking.js";
import {
  checkLength,
  MAX_TEXT_LENGTH,
  type Text,
  type TextInput,
  textOf,
  textOfValues,
  valuesOf,
} from "../support/text.js";
import { fitsUnit, type Unit, type WideUnit } from "../support/units.js";
import { fastaFilesIn } from "./fasta/folder.js";
import { fastaSequences } from "./fasta/sequences.js";
import {
  checkStandardInputOnce,
  filesIn,
  isFolder,
  isRegularFile,
  joinShared,
  nameOf,
  readBytes,
  readStart,
  readThrough,
  withStream,
} from "./read.js";
import type { Shape } from "./shape.js";
import { SHAPE_OPTIONS, shapeOf } from "./shape.js";
import { SNIFFED_BYTES, sniff, takenAsItIs } from "./sniff.js";
import { decodeBytes, decodeStream } from "./units/decode.js";

/** Where a text came from and how it was shaped, which a run remembers. */
export interface Origin extends Shape {
  name: string;
  /** Absolute, for a text that can be read again: its file, or the files that it was joined from. */
  path?: string;
  paths?: string[];
  /** Absolute: the folders that stood for some of those files. */
  folders?: string[];
}

/** A text of bytes with its origin. */
export interface NamedText extends Origin {
  bytes: Uint8Array;
}

/** A text in any unit with its origin. */
export type UnitText = Origin & Text;

export type Input = TextInput | NamedText | UnitText;

export interface ReadOptions extends Shape {
  /** Is told if a file looks like a wrapping of the text that was meant, such as gzip. */
  onWarning?: (message: string) => void;
}

export const READ_OPTIONS: OptionTable<ReadOptions> = { ...SHAPE_OPTIONS, onWarning: callback() };

/** Reads a file, or standard input for `-`. A list of files and folders gives one text of them all. */
export function readText(source: string | string[], options: ReadOptions & { unit: WideUnit }): Promise<UnitText>;
export function readText(source: string | string[], options?: Omit<ReadOptions, "unit">): Promise<NamedText>;
export function readText(source: string | string[], options?: ReadOptions): Promise<NamedText | UnitText>;
export async function readText(source: string | string[], options: ReadOptions = {}): Promise<NamedText | UnitText> {
  const { onWarning = () => undefined, ...shape } = readOptions(READ_OPTIONS, options);
  const { unit = "byte" } = shape;
  if (shape.fasta && unit !== "byte") throw badOption(`the sequences of FASTA are bytes, and not in the unit ${unit}`);
  const named = [source].flat().map((file) => words(file, "the file name"));
  const folders = Array.isArray(source) ? named.filter(isFolder) : [];
  const files: string[] = [];
  for (const each of named) {
    if (!folders.includes(each)) files.push(each);
    else for (const file of shape.fasta ? await fastaFilesIn(each, onWarning) : filesIn(each)) files.push(file);
  }
  if (files.length === 0)
    throw new BimacroError(
      "CANNOT_READ",
      `no ${shape.fasta ? "FASTA " : ""}file to read in ${named.join(", ") || "the list"}`,
    );
  checkStandardInputOnce(files);
  for (const file of files) isRegularFile(file);
  const content = await (unit === "byte"
    ? readAsBytes(files, shape, onWarning)
    : readInUnit(files, { ...shape, unit }, onWarning));
  if (shape.reverse) ("bytes" in content ? content.bytes : content.symbols).reverse();
  const paths = files.every((file) => file !== "-" && statSync(file).isFile())
    ? files.map((file) => resolve(file))
    : [];
  return {
    name: named.length > 3 ? `${nameOf(named[0])} and ${named.length - 1} more` : named.map(nameOf).join(" + "),
    ...(paths.length > 1 ? { paths } : paths.length > 0 ? { path: paths[0] } : {}),
    ...(folders.length > 0 ? { folders: folders.map((folder) => resolve(folder)) } : {}),
    ...shapeOf(shape),
    ...content,
  };
}

type OnWarning = (message: string) => void;

async function readInUnit(files: string[], shape: Shape & { unit: WideUnit }, onWarning: OnWarning): Promise<Text> {
  const ranking = new Ranking();
  for (const file of files) {
    if (ranking.length === shape.prefix) break;
    await withStream(file, (pieces) => decodeStream(pieces, nameOf(file), ranking, { ...shape, onWarning }));
  }
  return { ...ranking.finish(), unit: shape.unit };
}

async function readAsBytes(files: string[], shape: Shape, onWarning: OnWarning): Promise<{ bytes: Uint8Array }> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for (const file of files) {
    const left = (shape.prefix ?? Number.POSITIVE_INFINITY) - length;
    if (left === 0) break;
    parts.push(await readPart(file, shape.fasta, left, onWarning));
    length += parts[parts.length - 1].length;
    checkLength(length);
  }
  if (parts.length > 1) requireMemory("joining the files", length);
  return { bytes: parts.length === 1 ? parts[0] : joinShared(parts) };
}

async function readPart(
  file: string,
  isFasta: boolean | undefined,
  most: number,
  onWarning: OnWarning,
): Promise<Uint8Array> {
  const name = nameOf(file);
  if (isFasta)
    return readThrough(file, (chunks) => fastaSequences(chunks, name, most, onWarning), MAX_TEXT_LENGTH, most);
  const bytes = await readBytes(file, MAX_TEXT_LENGTH, most);
  const wrapping = sniff(isRegularFile(file) ? readStart(file, SNIFFED_BYTES) : bytes);
  if (wrapping !== undefined) onWarning(takenAsItIs(name, wrapping));
  return bytes;
}

/** The text that pieces of bytes hold in a row, shaped. They are left as they are. */
export function shapedText(parts: Uint8Array[], name: string, shape: Shape & { line?: number }): Text {
  const { unit = "byte", prefix, reverse } = shape;
  const text =
    unit === "byte"
      ? textOf(new Uint8Array(Buffer.concat(parts).subarray(0, prefix)))
      : decodeBytes(parts, name, { ...shape, unit });
  if (reverse) text.symbols.reverse();
  return text;
}

export function namedText(input: Input): UnitText {
  if (!isNamed(input)) return { name: "text", ...textOf(input) };
  const { bytes, ...origin } = input;
  return { ...origin, ...inUnit(textOf(bytes), input.unit ?? "byte", input.name), name: String(input.name) };
}

/**
 * The text as a scheme or a certificate in this unit means it. Bytes are read as a file in that unit, and numbers
 * that fit it are taken as they are. Any other text is returned unchanged.
 */
export function inUnit(text: Text, unit: Unit, name = "the text"): Text {
  if (text.unit === unit) return text;
  if (text.values === undefined) return decodeBytes([text.symbols as Uint8Array], name, { unit: unit as WideUnit });
  if (!text.values.every((value) => fitsUnit(value, unit))) return text;
  return unit === "byte" ? textOfValues(valuesOf(text)) : { ...text, unit };
}

/** A Blob and a Response have `bytes` too, as a method. */
function isNamed(input: Input): input is NamedText {
  return typeof input === "object" && input !== null && "bytes" in input && typeof input.bytes !== "function";
}
