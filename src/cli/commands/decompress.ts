import { basename } from "node:path";
import { MAX_LENGTH_OPTION } from "../../codec/options.js";
import { isRegularFile, nameOf, readBytes } from "../../io/read.js";
import { about } from "../../support/errors.js";
import { badOption } from "../../support/options.js";
import { plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  COMPRESSED_SUFFIX,
  type FileOrStdoutFlags,
  forEachFile,
  inputFilesOf,
  KEEP_FLAG,
  outputFileOf,
  reporterFor,
  traitsOf,
  writeLike,
} from "../compressed-files.js";
import { flag, JSON_FLAG, type JsonFlag, outputFlags, STDOUT_FLAG } from "../flags.js";
import { checkOutput, writeText } from "../output/files.js";
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...outputFlags("write here"),
  stdout: STDOUT_FLAG,
  test: flag("check the files, and write nothing", { short: "t" }),
  keep: KEEP_FLAG,
  maxLength: MAX_LENGTH_OPTION,
  ...JSON_FLAG,
};

export const EXAMPLES = ["decompress book.txt.bmz -o again.txt", "decompress --test book.txt.bmz"];

export type Flags = { test?: boolean; maxLength?: number } & FileOrStdoutFlags & JsonFlag;

function withoutSuffix(name: string): string {
  if (name.endsWith(COMPRESSED_SUFFIX) && basename(name) !== COMPRESSED_SUFFIX)
    return name.slice(0, -COMPRESSED_SUFFIX.length);
  throw badOption(`${name} does not end in ${COMPRESSED_SUFFIX}; name the output with -o`);
}

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { decompress } = await import("../../api/compress.js");
  const { MAX_COMPRESSED_BYTES } = await import("../../codec/container.js");

  const { test, maxLength, force, json } = flags;
  const files = inputFilesOf(operands, flags);
  if (files.length > 1 && json) throw badOption("--json takes one file at a time");
  if (test && (flags.output ?? flags.stdout) !== undefined) throw badOption("--test writes nothing");
  const tell = test ? print : reporterFor(files, flags);
  await forEachFile(files, (file) => {
    isRegularFile(file);
    const [name, traits] = [nameOf(file), traitsOf(file)];
    const output = test ? undefined : outputFileOf(file, flags, withoutSuffix);
    checkOutput({ output, force, json }, file);
    return async () => {
      const data = await readBytes(file, MAX_COMPRESSED_BYTES);
      const text = about(name, () => decompress(data, { maxLength }));
      if (output === "-") await writeText({ force }, text);
      else if (output !== undefined) await writeLike(traits, { output, force }, text);
      if (json)
        printJson({
          input: name,
          length: text.length,
          bytes: data.length,
          outputFile: output ?? null,
          file: output ?? null,
        });
      else if (output !== "-")
        tell(`${name}: ${plural(text.length, "byte")}, ${output === undefined ? "intact" : `written to ${output}`}`);
    };
  });
}
