import type { Certificate } from "../bound/certificate.js";
import {
  certificateFromJson,
  certificateFromObject,
  certificateToJson,
  MAX_CERTIFICATE_BYTES,
} from "../bound/certificate-json.js";
import { checkCertificate } from "../bound/check-certificate.js";
import type { BoundMethod } from "../bound/simple-bounds.js";
import { INDEX_BYTES } from "../engine/plan/costs.js";
import type { KernelChoice } from "../engine/plan/settings.js";
import { MEMORY_OPTION, MODEL_OPTION, SETTINGS } from "../engine/plan/settings.js";
import { certifiedBound } from "../engine/proof/certified-bound.js";
import { IndexedText } from "../engine/text/indexed-text.js";
import { withCancellation } from "../engine/threads/cancellation.js";
import { now } from "../engine/threads/clock.js";
import { threadsOrCores, withPool } from "../engine/threads/pool.js";
import { readingJsonAs } from "../io/file-kind.js";
import { type Input, inUnit, namedText } from "../io/input.js";
import { readBytes } from "../io/read.js";
import { writeWhole } from "../io/write.js";
import { sha256Of } from "../scheme/digest.js";
import type { Model } from "../scheme/scheme.js";
import { about, BimacroError } from "../support/errors.js";
import { requireMemory } from "../support/memory.js";
import { type OptionTable, readOptions, words } from "../support/options.js";
import { TIMED_OPTIONS, type TimedOptions } from "./timed-options.js";

export interface BoundOptions extends TimedOptions {
  model?: Model;
  kernel?: KernelChoice;
  /** Bytes that the proof may take beside the index; by default 60% of what is free. */
  memory?: number;
}

export interface BoundResult {
  model: Model;
  length: number;
  lowerBound: number;
  boundMethod: BoundMethod;
  /** The same. */
  method: BoundMethod;
  /** The bound that the certificate proves. */
  certified: number;
  certificate: Certificate;
  seconds: number;
  warnings: string[];
}

export const BOUND_OPTIONS: OptionTable<BoundOptions> = {
  ...TIMED_OPTIONS,
  model: MODEL_OPTION,
  kernel: SETTINGS.kernel,
};
/** The best lower bound on the size of a scheme that can be proven in the time. */
export async function bound(input: Input, given: BoundOptions = {}): Promise<BoundResult> {
  const { model = "classic", elapsed = 0, signal, ...options } = readOptions(BOUND_OPTIONS, given);
  const began = now() - elapsed;
  const text = new IndexedText(namedText(input));
  const { certificate, shortfall } = await withPool(threadsOrCores(options.threads), (threads) =>
    withCancellation(Number.POSITIVE_INFINITY, signal, (cancellation) =>
      certifiedBound({ ...options, text, threads, model, began, cancellation }),
    ),
  );
  const warnings = shortfall === undefined ? [] : [`this is only a simple bound: ${shortfall}`];
  return boundResultOf(certificate, now() - began, warnings);
}

export function boundResultOf(certificate: Certificate, seconds: number, warnings: string[] = []): BoundResult {
  const { model, length, lowerBound, method } = certificate;
  return {
    model,
    length,
    lowerBound,
    boundMethod: method,
    method,
    certified: lowerBound,
    certificate,
    seconds: Number(seconds.toFixed(4)),
    warnings,
  };
}

/** Throws unless the certificate proves its `lowerBound` for this text. It uses integers only, and no solver. */
export function verifyCertificate(certificate: Certificate, input: Input, options: { memory?: number } = {}): void {
  const { memory } = readOptions<typeof options>({ memory: MEMORY_OPTION }, options);
  const checked = certificateFromObject(certificate);
  const text = inUnit(namedText(input), checked.unit ?? "byte");
  if (checked.length !== text.symbols.length || checked.sha256 !== sha256Of(text)) {
    throw new BimacroError("WRONG_TEXT", "the certificate is for another text");
  }
  checkCertificate(text.symbols, checked, (indexed, more) =>
    requireMemory(more > 0 ? "checking this proof" : "the index of this text", INDEX_BYTES * indexed + more, memory),
  );
}

export async function readCertificate(file: string): Promise<Certificate> {
  const bytes = await readBytes(words(file, "the file name"), MAX_CERTIFICATE_BYTES);
  return about(file, () => readingJsonAs("a certificate", bytes, () => certificateFromJson(bytes)));
}

/** Writes whole or not at all. An existing file is replaced only with `force`. */
export async function writeCertificate(
  file: string,
  certificate: Certificate,
  options: { force?: boolean } = {},
): Promise<void> {
  writeWhole(
    words(file, "the file name"),
    certificateToJson(certificateFromObject(certificate)),
    options.force === true,
  );
}
