import type { Certificate } from "../bound/certificate.js";
import { CERTIFICATE_FORMAT, certificateFromJson } from "../bound/certificate-json.js";
import { isCompressed } from "../codec/container.js";
import { GRAMMAR_FORMAT, grammarFromJson } from "../grammar/json.js";
import { grammarScheme } from "../grammar/to-scheme.js";
import { toUtf8 } from "../io/encoding.js";
import { badFormat } from "../io/json-rows.js";
import { readBytes } from "../io/read.js";
import { looksLikeLzrr, parseScheme } from "../scheme/formats.js";
import { MAX_SCHEME_BYTES } from "../scheme/json.js";
import type { Scheme } from "../scheme/scheme.js";
import { about } from "../support/errors.js";

export type CheckableFile =
  | { kind: "scheme"; scheme: Scheme }
  | { kind: "grammar"; scheme: Scheme; rules: number }
  | { kind: "certificate"; certificate: Certificate };

/** Reads a scheme, a grammar or a certificate, told apart by content. A grammar comes with the scheme it gives. */
export async function readCheckableFile(file: string): Promise<CheckableFile> {
  const bytes = await readBytes(file, MAX_SCHEME_BYTES);
  return about(file, () => parseCheckable(bytes));
}

export function parseCheckable(bytes: Uint8Array): CheckableFile {
  if (isCompressed(bytes))
    throw badFormat("this is a compressed file; decompress --test checks it, and extract reads from it");
  // Its zero bytes would pass for UTF-16, which has a lower limit.
  if (looksLikeLzrr(bytes)) return { kind: "scheme", scheme: parseScheme(bytes) };
  const text = toUtf8(bytes);
  if (text.includes(`"${CERTIFICATE_FORMAT.format}"`))
    return { kind: "certificate", certificate: certificateFromJson(text) };
  if (!text.includes(`"${GRAMMAR_FORMAT.format}"`)) return { kind: "scheme", scheme: parseScheme(bytes) };
  const grammar = grammarFromJson(text);
  return { kind: "grammar", scheme: grammarScheme(grammar), rules: grammar.size };
}
