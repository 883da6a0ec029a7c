import { readScheme } from "../lab/scheme-files.js";
import { verify } from "../scheme/validate.js";
import { about } from "../support/errors.js";
import { plural } from "../support/wording.js";
import type { Invocation } from "./command.js";
import { readInput } from "./files.js";
import type { InputFlags, JsonFlag } from "./flags.js";
import { print, printJson } from "./terminal.js";

export async function run({ operands: [file, textFile], flags }: Invocation<InputFlags & JsonFlag>): Promise<void> {
  const scheme = await readScheme(file);
  const input = textFile === undefined && flags.text === undefined ? undefined : await readInput(textFile, flags);
  about(file, () => verify(scheme, input?.bytes));
  const { model, size, length } = scheme;
  if (flags.json) printJson({ kind: "scheme", valid: true, model, size, length });
  else
    print(
      `${file} is a valid ${model} scheme of ${plural(size, "phrase")} for ${input?.name ?? plural(length, "byte")}`,
    );
}
