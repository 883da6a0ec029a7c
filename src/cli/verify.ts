import { toUtf8 } from "../io/encoding.js";
import { readBytes } from "../io/read.js";
import { verifyCertificate } from "../lab/bound.js";
import { CERTIFICATE_FORMAT, certificateFromJson } from "../measure/certificate-json.js";
import { MAX_SCHEME_BYTES, schemeFromJson } from "../scheme/json.js";
import { verify } from "../scheme/validate.js";
import { about } from "../support/errors.js";
import { badOption } from "../support/values.js";
import { plural } from "../support/wording.js";
import type { Invocation } from "./command.js";
import { readInput } from "./files.js";
import type { InputFlags, JsonFlag } from "./flags.js";
import { print, printJson } from "./terminal.js";

export async function run({ operands: [file, textFile], flags }: Invocation<InputFlags & JsonFlag>): Promise<void> {
  if (file === "-" && textFile === "-") throw badOption("only one of the two files can be standard input");
  const stored = await readBytes(file, MAX_SCHEME_BYTES);
  const bytes = about(file, () => toUtf8(stored));
  const input = textFile === undefined && flags.text === undefined ? undefined : await readInput(textFile, flags);
  if (bytes.includes(`"${CERTIFICATE_FORMAT.format}"`)) {
    const certificate = about(file, () => certificateFromJson(bytes));
    if (input === undefined) throw badOption(`a certificate is checked against its text: bimacro verify ${file} INPUT`);
    about(file, () => verifyCertificate(certificate, input));
    const { model, lowerBound, length, method } = certificate;
    if (flags.json)
      printJson({ kind: "certificate", valid: true, model, size: lowerBound, lowerBound, method, length });
    else
      print(`${file} proves that no ${model} scheme of ${input.name} has fewer than ${plural(lowerBound, "phrase")}`);
    return;
  }
  const scheme = about(file, () => schemeFromJson(bytes));
  about(file, () => verify(scheme, input?.bytes));
  const { model, size, length } = scheme;
  if (flags.json) printJson({ kind: "scheme", valid: true, model, size, length });
  else
    print(
      `${file} is a valid ${model} scheme of ${plural(size, "phrase")} for ${input?.name ?? plural(length, "byte")}`,
    );
}
