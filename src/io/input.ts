import { statSync } from "node:fs";
import { resolve } from "node:path";
import { BimacroError } from "../support/errors.js";
import { requireMemory } from "../support/memory.js";
import type { OptionTable } from "../support/options.js";
import { callback, readOptions, words } from "../support/options.js";
import { type ByteInput, checkLength, MAX_TEXT_LENGTH, type Text, textOfBytes } from "../support/text.js";
import { fastaSequences } from "./fasta.js";
import { fastaFilesIn } from "./fasta-folder.js";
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
} from "./read.js";
import type { Shape } from "./shape.js";
import { SHAPE_OPTIONS, shapeOf } from "./shape.js";
import { SNIFFED_BYTES, sniff, takenAsItIs } from "./sniff.js";

/** A text with where it came from and how it was shaped, which a run remembers. */
export interface NamedText extends Shape {
  bytes: Uint8Array;
  name: string;
  /** Absolute, for a text that can be read again: its file, or the files that it was joined from. */
  path?: string;
  paths?: string[];
  /** Absolute: the folders that stood for some of those files. */
  folders?: string[];
}

export type Input = ByteInput | NamedText;

export interface ReadOptions extends Shape {
  /** Is told if a file looks like a wrapping of the text that was meant, such as gzip. */
  onWarning?: (message: string) => void;
}

export const READ_OPTIONS: OptionTable<ReadOptions> = { ...SHAPE_OPTIONS, onWarning: callback() };

/** Reads a file, or standard input for `-`. A list of files and folders gives one text of them all. */
export async function readText(source: string | string[], options: ReadOptions = {}): Promise<NamedText> {
  const { onWarning = () => undefined, ...shape } = readOptions(READ_OPTIONS, options);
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
  const bytes = parts.length === 1 ? parts[0] : joinShared(parts);
  const paths = files.every((file) => file !== "-" && statSync(file).isFile())
    ? files.map((file) => resolve(file))
    : [];
  return {
    bytes: shape.reverse ? bytes.reverse() : bytes,
    name: named.length > 3 ? `${nameOf(named[0])} and ${named.length - 1} more` : named.map(nameOf).join(" + "),
    ...(paths.length > 1 ? { paths } : paths.length > 0 ? { path: paths[0] } : {}),
    ...(folders.length > 0 ? { folders: folders.map((folder) => resolve(folder)) } : {}),
    ...shapeOf(shape),
  };
}

async function readPart(
  file: string,
  isFasta: boolean | undefined,
  most: number,
  onWarning: (message: string) => void,
): Promise<Uint8Array> {
  const name = nameOf(file);
  if (isFasta)
    return readThrough(file, (chunks) => fastaSequences(chunks, name, most, onWarning), MAX_TEXT_LENGTH, most);
  const bytes = await readBytes(file, MAX_TEXT_LENGTH, most);
  const wrapping = sniff(isRegularFile(file) ? readStart(file, SNIFFED_BYTES) : bytes);
  if (wrapping !== undefined) onWarning(takenAsItIs(name, wrapping));
  return bytes;
}

export function namedText(input: Input): NamedText & Text {
  const named = isNamed(input) ? input : { bytes: input, name: "text" };
  const text = textOfBytes(named.bytes);
  return { ...named, ...text, bytes: text.symbols, name: String(named.name) };
}

/** A Blob and a Response have `bytes` too, as a method. */
function isNamed(input: Input): input is NamedText {
  return typeof input === "object" && input !== null && "bytes" in input && typeof input.bytes !== "function";
}
