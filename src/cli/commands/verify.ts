import { verifyCertificate } from "../../api/bound.js";
import { verify } from "../../scheme/validate.js";
import { about } from "../../support/errors.js";
import { badOption } from "../../support/options.js";
import { plural } from "../../support/wording.js";
import { readStored } from "../checkable-file.js";
import type { Invocation } from "../command.js";
import { readInput } from "../files.js";
import type { InputFlags, JsonFlag } from "../flags.js";
import { print, printJson } from "../output/terminal.js";

export async function run({ operands: [file, textFile], flags }: Invocation<InputFlags & JsonFlag>): Promise<void> {
  if (file === "-" && textFile === "-") throw badOption("only one of the two files can be standard input");
  const stored = await readStored(file);
  const input = textFile === undefined && flags.text === undefined ? undefined : await readInput(textFile, flags);
  if (stored.kind === "certificate") {
    if (input === undefined) throw badOption(`a certificate is checked against its text: bimacro verify ${file} INPUT`);
    about(file, () => verifyCertificate(stored.certificate, input));
    const { model, lowerBound, length, method } = stored.certificate;
    if (flags.json) printJson({ kind: stored.kind, valid: true, model, size: lowerBound, lowerBound, method, length });
    else
      print(`${file} proves that no ${model} scheme of ${input.name} has fewer than ${plural(lowerBound, "phrase")}`);
    return;
  }
  about(file, () => verify(stored.scheme, input?.bytes));
  const { model, size, length } = stored.scheme;
  const rules = stored.kind === "grammar" ? stored.rules : undefined;
  const what =
    rules === undefined ? `${model} scheme of ${plural(size, "phrase")}` : `grammar of ${plural(rules, "rule")}`;
  if (flags.json) printJson({ kind: stored.kind, valid: true, model, size, length, rules });
  else print(`${file} is a valid ${what} for ${input?.name ?? plural(length, "byte")}`);
}
