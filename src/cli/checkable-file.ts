import type { Certificate } from "../bound/certificate.js";
import { CERTIFICATE_FORMAT, certificateFromJson } from "../bound/certificate-json.js";
import { GRAMMAR_FORMAT, grammarFromJson } from "../grammar/json.js";
import { grammarScheme } from "../grammar/to-scheme.js";
import { toUtf8 } from "../io/encoding.js";
import { readingJsonAs } from "../io/file-kind.js";
import { nameOf, readBytes } from "../io/read.js";
import { looksLikeLzrr, parseScheme } from "../scheme/formats.js";
import { MAX_SCHEME_BYTES } from "../scheme/json.js";
import type { Scheme } from "../scheme/scheme.js";
import { about } from "../support/errors.js";

type CheckableFile =
  | { kind: "scheme"; scheme: Scheme }
  | { kind: "grammar"; scheme: Scheme; rules: number }
  | { kind: "certificate"; certificate: Certificate };

/** Reads a scheme, a grammar or a certificate, told apart by content. A grammar comes with the scheme it gives. */
export async function readCheckableFile(file: string, wanted: string): Promise<CheckableFile> {
  const bytes = await readBytes(file, MAX_SCHEME_BYTES);
  return about(nameOf(file), () => parseCheckable(bytes, wanted));
}

/** `wanted` is what the command takes, for the message about a file of another kind. */
export function parseCheckable(bytes: Uint8Array, wanted: string): CheckableFile {
  const asScheme = (): CheckableFile => ({ kind: "scheme", scheme: parseScheme(bytes, undefined, wanted) });
  // Its zero bytes would pass for UTF-16, which has a lower limit.
  if (looksLikeLzrr(bytes)) return asScheme();
  const text = toUtf8(bytes);
  if (text.includes(`"${CERTIFICATE_FORMAT.format}"`))
    return { kind: "certificate", certificate: readingJsonAs(wanted, bytes, () => certificateFromJson(text)) };
  if (!text.includes(`"${GRAMMAR_FORMAT.format}"`)) return asScheme();
  const grammar = readingJsonAs(wanted, bytes, () => grammarFromJson(text));
  return { kind: "grammar", scheme: grammarScheme(grammar), rules: grammar.size };
}
