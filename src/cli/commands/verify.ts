import { about } from "../../support/errors.js";
import { badOption } from "../../support/options.js";
import { plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import { INPUT_FLAGS, type InputFlags, JSON_FLAG, type JsonFlag, MEMORY_FLAG, type MemoryFlag } from "../flags.js";
import { readInput } from "../input.js";
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = { ...INPUT_FLAGS, ...MEMORY_FLAG, ...JSON_FLAG };

export const EXAMPLES = ["verify book.json book.txt", "verify proof.json book.txt"];

type Flags = InputFlags & MemoryFlag & JsonFlag;

export async function run({ operands: [file, ...textFiles], flags }: Invocation<Flags>): Promise<void> {
  const { verifyCertificate } = await import("../../api/bound.js");
  const { verify } = await import("../../api/schemes.js");
  const { readCheckableFile } = await import("../checkable-file.js");

  if (file === "-" && textFiles.includes("-")) throw badOption("only one of the two files can be standard input");
  const content = await readCheckableFile(file);
  const input = textFiles.length === 0 && flags.text === undefined ? undefined : await readInput(textFiles, flags);
  if (content.kind === "certificate") {
    if (input === undefined) throw badOption(`a certificate is checked against its text: bimacro verify ${file} INPUT`);
    about(file, () => verifyCertificate(content.certificate, input, { memory: flags.memory }));
    const { model, lowerBound, length, method } = content.certificate;
    if (flags.json)
      printJson({
        input: input.name,
        kind: content.kind,
        valid: true,
        model,
        size: lowerBound,
        lowerBound,
        boundMethod: method,
        method,
        length,
      });
    else
      print(`${file} proves that no ${model} scheme of ${input.name} has fewer than ${plural(lowerBound, "phrase")}`);
    return;
  }
  about(file, () => verify(content.scheme, input?.bytes, { memory: flags.memory }));
  const { model, size, length } = content.scheme;
  const rules = content.kind === "grammar" ? content.rules : undefined;
  const what =
    rules === undefined ? `${model} scheme of ${plural(size, "phrase")}` : `grammar of ${plural(rules, "rule")}`;
  const textChecked = input !== undefined || content.scheme.sha256 !== undefined;
  if (flags.json)
    return printJson({
      input: input?.name ?? null,
      kind: content.kind,
      valid: true,
      textChecked,
      model,
      size,
      length,
      rules,
    });
  print(
    `${file} is a valid ${what} for ${input?.name ?? plural(length, "byte")}`,
    textChecked
      ? []
      : `not checked: whether that is the whole text, as the file has no hash of it; bimacro verify ${file} INPUT checks that`,
  );
}
