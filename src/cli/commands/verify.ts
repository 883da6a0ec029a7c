import { about } from "../../support/errors.js";
import { badOption } from "../../support/options.js";
import { plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import { INPUT_FLAGS, type InputFlags, JSON_FLAG, type JsonFlag } from "../flags.js";
import { readInput } from "../input.js";
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = { ...INPUT_FLAGS, ...JSON_FLAG };

export const EXAMPLES = ["verify book.json book.txt", "verify proof.json book.txt"];

type Flags = InputFlags & JsonFlag;

export async function run({ operands: [file, textFile], flags }: Invocation<Flags>): Promise<void> {
  const { verifyCertificate } = await import("../../api/bound.js");
  const { verify } = await import("../../scheme/validate.js");
  const { readCheckableFile } = await import("../checkable-file.js");

  if (file === "-" && textFile === "-") throw badOption("only one of the two files can be standard input");
  const content = await readCheckableFile(file);
  const input = textFile === undefined && flags.text === undefined ? undefined : await readInput(textFile, flags);
  if (content.kind === "certificate") {
    if (input === undefined) throw badOption(`a certificate is checked against its text: bimacro verify ${file} INPUT`);
    about(file, () => verifyCertificate(content.certificate, input));
    const { model, lowerBound, length, method } = content.certificate;
    if (flags.json) printJson({ kind: content.kind, valid: true, model, size: lowerBound, lowerBound, method, length });
    else
      print(`${file} proves that no ${model} scheme of ${input.name} has fewer than ${plural(lowerBound, "phrase")}`);
    return;
  }
  about(file, () => verify(content.scheme, input?.bytes));
  const { model, size, length } = content.scheme;
  const rules = content.kind === "grammar" ? content.rules : undefined;
  const what =
    rules === undefined ? `${model} scheme of ${plural(size, "phrase")}` : `grammar of ${plural(rules, "rule")}`;
  if (flags.json) printJson({ kind: content.kind, valid: true, model, size, length, rules });
  else print(`${file} is a valid ${what} for ${input?.name ?? plural(length, "byte")}`);
}
