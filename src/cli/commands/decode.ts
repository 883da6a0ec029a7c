import { badFormat } from "../../io/json-rows.js";
import { about } from "../../support/errors.js";
import type { FlagSpec, Invocation } from "../command.js";
import { MEMORY_FLAG, type OutputFlags, outputFlags } from "../flags.js";
import { checkOutput, writeText } from "../output/files.js";
import { warn } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...outputFlags("write the text here, not to standard output"),
  ...MEMORY_FLAG,
};

export const EXAMPLES = ["decode book.json -o copy.txt"];

export async function run({ operands: [file], flags }: Invocation<OutputFlags>): Promise<void> {
  const { decode } = await import("../../api/schemes.js");
  const { readCheckableFile } = await import("../checkable-file.js");

  checkOutput(flags, file);
  const content = await readCheckableFile(file, "a scheme or a grammar");
  if (content.kind === "certificate") throw badFormat(`${file} is a certificate, which holds no text`);
  const text = about(file, () => decode(content.scheme));
  if (text.length === 0 && content.scheme.sha256 === undefined)
    warn(`${file} has no phrases, and no hash to tell an empty text from a file that is cut short`);
  await writeText(flags, text, content.scheme.unit);
}
