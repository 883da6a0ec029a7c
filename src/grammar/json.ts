import { badFormat, formatWithRows, parseWithRows } from "../io/json-rows.js";
import { type Format, readFields } from "../io/versioned-json.js";
import { readDigest } from "../scheme/digest.js";
import { integer, oneOf } from "../support/options.js";
import { MAX_INDEXED_LENGTH } from "../support/text.js";
import { type Grammar, RULE_WIDTH } from "./grammar.js";

export const GRAMMAR_FORMAT: Format = { format: "bimacro-grammar", version: 1 };

/** A grammar file, in pieces, with a rule on each line. */
export function grammarToJson({ kind, length, sha256, size, rules }: Grammar): Iterable<string | Uint8Array> {
  const row = (rule: number): number[] => [0, 1, 2, 3].map((field) => rules[RULE_WIDTH * rule + field]);
  return formatWithRows({ ...GRAMMAR_FORMAT, kind, length, sha256, size }, "rules", size, row);
}

/** Checks the file's shape only; `grammarScheme` checks the rules. */
export function grammarFromJson(file: Uint8Array | string): Grammar {
  const { fields, rows } = parseWithRows(file, "rules");
  const { rules, ...rest } = readFields(fields, GRAMMAR_FORMAT, {
    kind: oneOf(["rlslp", "collage"]),
    length: integer(0, MAX_INDEXED_LENGTH),
    sha256: (value, name) => (value === undefined ? undefined : readDigest(value, name)),
    size: integer(0),
    rules: rows,
  });
  if (rules.count !== rest.size || rules.values.length !== RULE_WIDTH * rest.size)
    throw badFormat(`"rules" must list ${rest.size} rules of four numbers each`);
  return { ...rest, rules: rules.values };
}
