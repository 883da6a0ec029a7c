import { type Certificate, checkCertificate } from "../bound/certificate.js";
import { certificateFromJson, certificateToJson, MAX_CERTIFICATE_BYTES } from "../bound/certificate-json.js";
import { WEIGHT_SCALE } from "../bound/hitting-set/prove.js";
import { type BoundMethod, stronger } from "../bound/simple-bounds.js";
import { unlessAborted } from "../engine/cancellation.js";
import { now } from "../engine/clock.js";
import { withIndex } from "../engine/indexed-work.js";
import { INDEX_BYTES, requireMemory } from "../engine/memory.js";
import { branchOn, PROOF_GRACE_SECONDS, proofBytes, relaxOn } from "../engine/prover.js";
import { MEMORY_OPTION, MODEL_OPTION } from "../engine/settings.js";
import { type Input, namedText } from "../io/input.js";
import { readBytes } from "../io/read.js";
import { writeWhole } from "../io/write.js";
import { sha256Of } from "../scheme/digest.js";
import type { Model } from "../scheme/scheme.js";
import { buildIndex } from "../suffix/build.js";
import { about, BimacroError } from "../support/errors.js";
import { type OptionTable, readOptions } from "../support/options.js";
import { TIMED_OPTIONS, type TimedOptions } from "./timed-options.js";

export interface BoundOptions extends TimedOptions {
  model?: Model;
  /** Bytes that the proof may take beside the index; 2 GiB by default. */
  memory?: number;
}

export interface BoundResult {
  model: Model;
  length: number;
  lowerBound: number;
  method: BoundMethod;
  /** It proves less than `lowerBound` only if the method is "branching". */
  certificate: Certificate;
  seconds: number;
  warnings: string[];
}

const BOUND_OPTIONS: OptionTable<BoundOptions> = { ...TIMED_OPTIONS, model: MODEL_OPTION, memory: MEMORY_OPTION };
/** The best lower bound on the size of a scheme that can be proven in the time. */
export async function bound(input: Input, given: BoundOptions = {}): Promise<BoundResult> {
  const { model = "classic", memory, ...options } = readOptions(BOUND_OPTIONS, given);
  return withIndex(namedText(input).bytes, options, async ({ text, threads, cancellation, spare, secondsSoFar }) => {
    const simple = await unlessAborted(text.simpleBound(threads[0], model), cancellation);
    const task = {
      model,
      estimate: simple.size,
      seconds: cancellation.deadline - now(),
      bytes: proofBytes(memory, spare),
      cancellation,
    };
    const relaxing = relaxOn(threads[0], text, { ...task, reproducible: false }, PROOF_GRACE_SECONDS);
    const branching = (threads[0] === threads[1] ? relaxing : Promise.resolve()).then(() =>
      branchOn(threads[1], text, model, cancellation),
    );
    const [proof, branched] = await Promise.all([relaxing, branching]);
    const isWeighted = proof !== undefined && proof.size >= simple.size;
    const { length } = text.index;
    const certificate: Certificate = {
      model,
      length,
      sha256: text.sha256,
      lowerBound: isWeighted ? proof.size : simple.size,
      method: isWeighted ? "hitting-set" : (simple.method as Certificate["method"]),
      scale: WEIGHT_SCALE,
      substrings: isWeighted ? proof.substrings : new Int32Array(0),
    };
    const certified = { size: certificate.lowerBound, method: certificate.method as BoundMethod };
    const { size, method } = stronger(certified, branched ?? certified);
    const warnings =
      proof === undefined && length > 1 ? ["there was no time for the hitting-set bound, which is much stronger"] : [];
    return { model, length, lowerBound: size, method, certificate, seconds: secondsSoFar(), warnings };
  });
}

/** Throws unless the certificate proves its `lowerBound` for this text. It uses integers only, and no solver. */
export function verifyCertificate(certificate: Certificate, input: Input): void {
  const { bytes } = namedText(input);
  if (certificate.length !== bytes.length || certificate.sha256 !== sha256Of(bytes)) {
    throw new BimacroError("WRONG_TEXT", "the certificate is for another text");
  }
  requireMemory("the index of this text", INDEX_BYTES * bytes.length);
  checkCertificate(buildIndex(bytes), certificate);
}

export async function readCertificate(file: string): Promise<Certificate> {
  const bytes = await readBytes(file, MAX_CERTIFICATE_BYTES);
  return about(file, () => certificateFromJson(bytes));
}

/** Writes whole or not at all. An existing file is replaced only with `force`. */
export async function writeCertificate(
  file: string,
  certificate: Certificate,
  options: { force?: boolean } = {},
): Promise<void> {
  writeWhole(file, certificateToJson(certificate), options.force === true);
}
