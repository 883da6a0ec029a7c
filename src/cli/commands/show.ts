import type { Depths } from "../../scheme/depths.js";
import { inPieces } from "../../scheme/other-tools.js";
import { phraseOf, type Scheme } from "../../scheme/scheme.js";
import { about } from "../../support/errors.js";
import { requireMemory } from "../../support/memory.js";
import { integer } from "../../support/options.js";
import { lengthIn, type Unit, unitField, type Values } from "../../support/units.js";
import { formatCount, plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import { flag, JSON_FLAG, type JsonFlag, MEMORY_FLAG } from "../flags.js";
import { certificateFields, certificateLines } from "../output/certificate-summary.js";
import { writeOutput } from "../output/files.js";
import { phraseLines, quoted } from "../output/phrases.js";
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  from: flag("the first phrase to list", { value: "N", read: integer(0), otherwise: "0" }),
  limit: flag("how many phrases to list", { value: "N", read: integer(0), otherwise: "all" }),
  ...MEMORY_FLAG,
  ...JSON_FLAG,
};

export const EXAMPLES = ["show book.json --limit 20", "show proof.json"];

type Flags = JsonFlag & { from?: number; limit?: number };

const SHOWN_COPIES = 10;

export async function run({ operands: [file], flags }: Invocation<Flags>): Promise<void> {
  const { readCheckableFile } = await import("../checkable-file.js");
  const { listedBytes, requireMemoryFor } = await import("../../scheme/memory.js");
  const { depthsOf } = await import("../../scheme/depths.js");
  const { heightOf } = await import("../../scheme/heights.js");
  const { decode } = await import("../../scheme/validate.js");

  const content = await readCheckableFile(file, "a scheme, a grammar or a certificate");
  if (content.kind === "certificate")
    return flags.json
      ? printJson(certificateFields(content.certificate))
      : print(certificateLines(file, content.certificate));
  const { scheme } = content;
  const rules = content.kind === "grammar" ? content.rules : undefined;
  about(file, () => requireMemoryFor("showing", scheme));
  const text = about(file, () => decode(scheme));
  const { model, length, size } = scheme;
  const height = heightOf(scheme);
  const depths = depthsOf(scheme, SHOWN_COPIES);
  const from = Math.min(flags.from ?? 0, size);
  const to = Math.min(from + (flags.limit ?? size), size);
  requireMemory(`listing ${plural(to - from, "phrase")}`, listedBytes(to - from, "table"));
  if (flags.json) {
    const fields = {
      model,
      ...unitField(scheme.unit),
      length,
      size,
      height,
      depth: depths.deepest,
      meanDepth: depths.mean,
      from,
      rules,
    };
    return writeOutput({}, jsonPieces(fields, scheme, from, to));
  }
  print(
    `${file}: ${plural(size, "phrase")} for ${lengthIn(scheme)} (${model} model)`,
    rules === undefined ? [] : `this is the scheme that a grammar of ${plural(rules, "rule")} gives`,
    `height: ${plural(height, "hop")}`,
    ...chainLines(depths, text, scheme.unit),
  );
  if (to > from) await writeOutput({}, phraseLines(scheme, text, from, to));
  if (to < size) print(`… and ${formatCount(size - to)} more`);
}

/** The fields, and then the phrases [from, to). One string could not hold those of a large scheme. */
function* jsonPieces(fields: object, scheme: Scheme, from: number, to: number): Iterable<string> {
  const item = (at: number): string => `${at > 0 ? "," : ""}[${phraseOf(scheme, from + at).join()}]`;
  yield `${JSON.stringify(fields).slice(0, -1)},"phrases":[`;
  yield* inPieces(to - from, (phrases) => phrases.map(item).join(""));
  yield "]}\n";
}

function chainLines({ deepest, mean, chain, root }: Depths, text: Values, unit?: Unit): string[] {
  if (deepest === 0) return ["deepest chain: none, since nothing is copied"];
  const path = chain.at(-1) === root ? chain : [...chain, "…", root];
  const copies = `${formatCount(deepest)} ${deepest === 1 ? "copy" : "copies"} (mean ${mean.toFixed(1)})`;
  return [`deepest chain: ${copies}, for ${quoted(text.subarray(root, root + 1), unit)}: ${path.join(" → ")}`];
}
