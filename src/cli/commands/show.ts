import type { Depths } from "../../scheme/depths.js";
import { copyLength, NO_SOURCE, phraseOf, type Scheme } from "../../scheme/scheme.js";
import { about } from "../../support/errors.js";
import { integer } from "../../support/options.js";
import { formatCount, plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import { flag, JSON_FLAG, type JsonFlag } from "../flags.js";
import { writeOutput } from "../output/files.js";
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  from: flag("the first phrase to list", { value: "N", read: integer(0), otherwise: "0" }),
  limit: flag("how many phrases to list", { value: "N", read: integer(0), otherwise: "all" }),
  ...JSON_FLAG,
};

export const EXAMPLES = ["show book.json --limit 20"];

type Flags = JsonFlag & { from?: number; limit?: number };

const SHOWN_COPIES = 10;
const SHOWN_BYTES = 40;
const LINES_PER_PIECE = 4096;
const ESCAPES: Record<number, string> = { 9: "\\t", 10: "\\n", 13: "\\r", 34: '\\"', 92: "\\\\" };

export async function run({ operands: [file], flags }: Invocation<Flags>): Promise<void> {
  const { readScheme } = await import("../../api/scheme-files.js");
  const { depthsOf } = await import("../../scheme/depths.js");
  const { decode } = await import("../../scheme/validate.js");

  const scheme = await readScheme(file);
  const text = about(file, () => decode(scheme));
  const { model, length, size } = scheme;
  const depths = depthsOf(scheme, SHOWN_COPIES);
  const from = Math.min(flags.from ?? 0, size);
  const to = Math.min(from + (flags.limit ?? size), size);
  if (flags.json) {
    const phrases = Array.from({ length: to - from }, (_, at) => phraseOf(scheme, from + at));
    return printJson({ model, length, size, depth: depths.deepest, meanDepth: depths.mean, from, phrases });
  }
  print(
    `${file}: ${plural(size, "phrase")} for ${plural(length, "byte")} (${model} model)`,
    ...chainLines(depths, text),
  );
  if (to > from) await writeOutput({}, phraseLines(scheme, text, from, to));
  if (to < size) print(`… and ${formatCount(size - to)} more`);
}

function chainLines({ deepest, mean, chain, root }: Depths, text: Uint8Array): string[] {
  if (deepest === 0) return ["deepest chain: none, since nothing is copied"];
  const path = chain.at(-1) === root ? chain : [...chain, "…", root];
  const copies = `${formatCount(deepest)} ${deepest === 1 ? "copy" : "copies"} (mean ${mean.toFixed(1)})`;
  return [`deepest chain: ${copies}, for ${quoted(text.subarray(root, root + 1))}: ${path.join(" → ")}`];
}

/** The table of the phrases from `from` up to `to`, in pieces, so that a long one is never held whole. */
function* phraseLines(scheme: Scheme, text: Uint8Array, from: number, to: number): Iterable<string> {
  const width = Math.max(8, String(scheme.length).length);
  const line = (cells: (string | number)[], shown: string): string =>
    `${cells.map((cell) => String(cell).padStart(width)).join("  ")}  ${shown}\n`;
  let piece = `\n${line(["phrase", "start", "source", "copied"], "text")}`;
  for (let phrase = from; phrase < to; phrase++) {
    const start = scheme.starts[phrase];
    const copied = copyLength(scheme, phrase);
    const source = scheme.sources[phrase];
    const explicit =
      start + copied === text.length ? "end marker" : quoted(text.subarray(start + copied, start + copied + 1));
    const parts = [
      ...(source === NO_SOURCE ? [] : [quoted(text.subarray(start, start + copied))]),
      ...(source === NO_SOURCE || scheme.model === "terminated" ? [explicit] : []),
    ];
    piece += line([phrase, start, source === NO_SOURCE ? "explicit" : source, copied], parts.join(" + "));
    if (phrase % LINES_PER_PIECE === 0) {
      yield piece;
      piece = "";
    }
  }
  yield piece;
}

/** Printable ASCII as it is, and every other byte as an escape. A long phrase shows both ends. */
function quoted(bytes: Uint8Array): string {
  if (bytes.length > SHOWN_BYTES)
    return `${quoted(bytes.subarray(0, SHOWN_BYTES - 16))}…${quoted(bytes.subarray(-12))}`;
  const show = (byte: number): string =>
    ESCAPES[byte] ??
    (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : `\\x${byte.toString(16).padStart(2, "0")}`);
  return `"${Array.from(bytes, show).join("")}"`;
}
