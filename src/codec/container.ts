import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";
import { describeFile } from "../io/file-kind.js";
import { badFormat } from "../io/json-rows.js";
import { checkVersion } from "../io/versioned-json.js";
import { SchemeSource, type SymbolSource } from "../scheme/reader.js";
import type { Scheme } from "../scheme/scheme.js";
import { MAX_INDEXED_LENGTH } from "../support/text.js";
import { decodeAdaptive } from "./adaptive-form.js";
import { type Allowance, admitPhrases } from "./claims.js";
import { damaged } from "./codes/bit-io.js";
import { FastaSource } from "./fasta/fasta-form.js";
import { STATIC_CODES } from "./options.js";
import { decodeAllowed } from "./phrase-collector.js";
import { decodeReadable } from "./readable-form.js";
import { decodeStatic, type StaticForm } from "./static-form.js";

/** How a compressed file codes its text. docs/formats.md specifies the forms and the header. */
export type Form =
  { kind: "stored" } | ({ kind: "static" } & StaticForm) | { kind: "adaptive" | "readable" | "fasta"; signed: boolean };

export const MAGIC = Buffer.from([0x89, 0x42, 0x4d, 0x5a]);
const FORMAT = { format: "the compressed format", version: 3 };
const KINDS = ["stored", "static", "adaptive", "readable", "fasta"] as const;
const SIGNED = 0x80;
/** The byte offsets of the header's fields. Only the static form has the last two. */
const [VERSION, KIND, LENGTH, DIGEST, CODES, WINDOW] = [4, 5, 6, 10, 18, 19];
const HEADER_BYTES = { stored: CODES, adaptive: CODES, readable: CODES, fasta: CODES, static: WINDOW + 4 };
const CHECKSUM_BYTES = 4;
export const LEAST_BYTES = CODES + CHECKSUM_BYTES;

export const MAX_COMPRESSED_BYTES = MAX_INDEXED_LENGTH + 64;

function digestOf(text: Uint8Array): Buffer {
  return createHash("sha256")
    .update(text)
    .digest()
    .subarray(0, CODES - DIGEST);
}

/** A compressed file: a header that describes the text and the form, the payload, and a CRC-32 of both. */
export function pack(text: Uint8Array, form: Form, payload: Uint8Array): Buffer {
  const header = Buffer.alloc(HEADER_BYTES[form.kind]);
  MAGIC.copy(header);
  // A file gets the first version that has its form, which earlier releases read too.
  header[VERSION] = form.kind === "fasta" ? 3 : form.kind === "readable" ? 2 : 1;
  header[KIND] = KINDS.indexOf(form.kind) + (form.kind !== "stored" && form.signed ? SIGNED : 0);
  header.writeUInt32LE(text.length, LENGTH);
  digestOf(text).copy(header, DIGEST);
  if (form.kind === "static") {
    header[CODES] = 16 * STATIC_CODES.indexOf(form.distances) + STATIC_CODES.indexOf(form.lengths);
    header.writeUInt32LE(form.window, WINDOW);
  }
  const file = Buffer.concat([header, payload, Buffer.alloc(CHECKSUM_BYTES)]);
  file.writeUInt32LE(crc32(file.subarray(0, -CHECKSUM_BYTES)), file.length - CHECKSUM_BYTES);
  return file;
}

export function isCompressed(bytes: Uint8Array): boolean {
  return MAGIC.equals(bytes.subarray(0, MAGIC.length));
}

/** The length that a compressed file claims for its text, once its checksum has been found right. */
export function claimedLength(file: Buffer): number {
  if (!isCompressed(file)) throw badFormat(`not a file that bimacro has compressed: ${describeFile(file)}`);
  if (file.length < LEAST_BYTES) throw damaged("it is cut short");
  checkVersion(file[VERSION], FORMAT);
  if (crc32(file.subarray(0, -CHECKSUM_BYTES)) !== file.readUInt32LE(file.length - CHECKSUM_BYTES))
    throw damaged("its checksum is wrong, so it is cut short or changed");
  return file.readUInt32LE(LENGTH);
}

/** The text of one compressed file, whose `claimedLength` has been accepted. */
export function decodeFile(file: Buffer, allowance: Allowance): Uint8Array {
  const { form, length, payload } = partsOf(file);
  const admit = (size: number): void => admitPhrases(allowance, size);
  const decode = (): Uint8Array => {
    if (form.kind === "stored") return new Uint8Array(payload);
    if (form.kind === "adaptive") return decodeAdaptive(payload, length, form.signed, allowance);
    if (form.kind !== "fasta") return decodeAllowed(schemeIn(file, admit) as Scheme, allowance);
    const source = new FastaSource(payload, length, allowance, admit);
    const whole = new Uint8Array(length);
    source.read(0, whole);
    return whole;
  };
  const text = decode();
  if (text.length !== length || !digestOf(text).equals(file.subarray(DIGEST, CODES)))
    throw damaged("it decodes to another text than its hash names");
  return text;
}

/** Its phrases, if its form has them apart from the text. `admit` is told their number, where a few bytes could stand for many. */
export function schemeIn(file: Buffer, admit?: (size: number) => void): Scheme | undefined {
  const { form, length, payload } = partsOf(file);
  if (form.kind === "readable") return decodeReadable(payload, length, admit);
  return form.kind === "static" ? decodeStatic(payload, length, form) : undefined;
}

/** Random access to its text, unless that has to be decoded whole. */
export function sourceIn(file: Buffer, allowance: Allowance, admit: (size: number) => void): SymbolSource | undefined {
  const { form, length, payload } = partsOf(file);
  if (form.kind === "fasta") return new FastaSource(payload, length, allowance, admit);
  const scheme = schemeIn(file, admit);
  return scheme && new SchemeSource(scheme);
}

function partsOf(file: Buffer): { form: Form; length: number; payload: Buffer } {
  const body = file.subarray(0, -CHECKSUM_BYTES);
  const form = formOf(body);
  return { form, length: body.readUInt32LE(LENGTH), payload: body.subarray(HEADER_BYTES[form.kind]) };
}

function formOf(body: Buffer): Form {
  const kind = KINDS[body[KIND] & ~SIGNED];
  const signed = body[KIND] >= SIGNED;
  if (kind === undefined || body.length < HEADER_BYTES[kind]) throw damaged("its header names no known form");
  if (kind !== "static") return kind === "stored" ? { kind } : { kind, signed };
  const [distances, lengths] = [STATIC_CODES[body[CODES] >> 4], STATIC_CODES[body[CODES] & 15]];
  const window = body.readUInt32LE(WINDOW);
  if (distances === undefined || lengths === undefined || window > MAX_INDEXED_LENGTH)
    throw damaged("its header names no known code");
  return { kind, signed, distances, lengths, window };
}
