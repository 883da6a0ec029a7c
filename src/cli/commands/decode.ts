import { badFormat } from "../../io/json-rows.js";
import { decode } from "../../scheme/validate.js";
import { about } from "../../support/errors.js";
import { readStored } from "../checkable-file.js";
import type { Invocation } from "../command.js";
import { checkOutput, writeText } from "../files.js";
import type { OutputFlags } from "../flags.js";

export async function run({ operands: [file], flags }: Invocation<OutputFlags>): Promise<void> {
  checkOutput(flags, file);
  const stored = await readStored(file);
  if (stored.kind === "certificate") throw badFormat(`${file} is a certificate, which holds no text`);
  await writeText(
    flags,
    about(file, () => decode(stored.scheme)),
  );
}
