import { SETTINGS } from "../../engine/plan/settings.js";
import type { Scheme } from "../../scheme/scheme.js";
import { about, BimacroError, blame } from "../../support/errors.js";
import { badOption } from "../../support/options.js";
import { lengthIn, unitField } from "../../support/units.js";
import { formatCount, plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import { INPUT_FLAGS, type InputFlags, JSON_FLAG, type JsonFlag, MEMORY_FLAG } from "../flags.js";
import { readInput } from "../input.js";
import { print, printJson, warn } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  unit: { ...INPUT_FLAGS.unit, otherwise: "that of the file" },
  maxHeight: { ...SETTINGS.maxHeight, help: "also fail if the scheme is higher than this" },
  ...MEMORY_FLAG,
  ...JSON_FLAG,
};

export const EXAMPLES = ["verify book.json book.txt", "verify proof.json book.txt"];

type Flags = InputFlags & JsonFlag & { maxHeight?: number };

export async function run({ operands: [file, ...textFiles], flags }: Invocation<Flags>): Promise<void> {
  const { verifyCertificate } = await import("../../api/bound.js");
  const { verify } = await import("../../api/schemes.js");
  const { readCheckableFile } = await import("../checkable-file.js");

  if (file === "-" && textFiles.includes("-")) throw badOption("only one of the two files can be standard input");
  const content = await readCheckableFile(file, "a scheme, a grammar or a certificate");
  const { unit = "byte" } = content.kind === "certificate" ? content.certificate : content.scheme;
  const hasText = textFiles.length > 0 || flags.text !== undefined;
  const input = hasText ? await readInput(textFiles, { unit, ...flags }) : undefined;
  if (content.kind === "certificate") {
    if (flags.maxHeight !== undefined) throw badOption(`${file} is a certificate, which has no height`);
    if (input === undefined) throw badOption(`a certificate is checked against its text: bimacro verify ${file} INPUT`);
    about(file, () => verifyCertificate(content.certificate, input));
    const { model, lowerBound, length, method } = content.certificate;
    if (flags.json)
      printJson({
        input: input.name,
        kind: content.kind,
        valid: true,
        model,
        ...unitField(unit),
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
  about(file, () => verify(content.scheme, input));
  const { model, size, length } = content.scheme;
  const height = await heightOf(content.scheme, file, flags);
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
      ...unitField(unit),
      size,
      length,
      height,
      rules,
    });
  print(
    `${file} is a valid ${what} for ${input?.name ?? lengthIn(content.scheme)}${height === null ? "" : `, with height ${formatCount(height)}`}`,
    textChecked
      ? []
      : `not checked: whether that is the whole text, as the file has no hash of it; bimacro verify ${file} INPUT checks that`,
  );
}

/** Without a limit to check, a valid scheme does not fail for lack of the memory that its height takes. */
async function heightOf(scheme: Scheme, file: string, { maxHeight }: Flags): Promise<number | null> {
  const { height } = await import("../../api/schemes.js");
  const { requireWithin } = await import("../../scheme/heights.js");
  try {
    return requireWithin(height(scheme), maxHeight ?? Number.POSITIVE_INFINITY);
  } catch (error) {
    if (maxHeight !== undefined || !(error instanceof BimacroError) || error.code !== "OUT_OF_MEMORY")
      blame(file, error);
    warn(error.message);
    return null;
  }
}
