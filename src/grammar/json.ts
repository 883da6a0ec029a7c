import { badFormat, formatWithRows, parseWithRows } from "../io/json-rows.js";
import { flatRows, readObject } from "../io/object-fields.js";
import { type Format, readFields } from "../io/versioned-json.js";
import { readDigest } from "../scheme/digest.js";
import type { BimacroError } from "../support/errors.js";
import { integer, oneOf } from "../support/options.js";
import { MAX_INDEXED_LENGTH } from "../support/text.js";
import { type Grammar, RULE_WIDTH } from "./grammar.js";

export const GRAMMAR_FORMAT: Format = { format: "bimacro-grammar", version: 1 };

const HEADER = {
  kind: oneOf(["rlslp", "collage"]),
  length: integer(0, MAX_INDEXED_LENGTH),
  sha256: (value: unknown, name: string) => (value === undefined ? undefined : readDigest(value, name)),
  size: integer(0),
};

/** A grammar file, in pieces, with a rule on each line. */
export function grammarToJson({ kind, length, sha256, size, rules }: Grammar): Iterable<string | Uint8Array> {
  const row = (rule: number): number[] => [0, 1, 2, 3].map((field) => rules[RULE_WIDTH * rule + field]);
  return formatWithRows({ ...GRAMMAR_FORMAT, kind, length, sha256, size }, "rules", size, row);
}

/** Checks the file's shape only; `grammarScheme` checks the rules. */
export function grammarFromJson(file: Uint8Array | string): Grammar {
  const { fields, rows } = parseWithRows(file, "rules");
  const { rules, ...rest } = readFields(fields, GRAMMAR_FORMAT, { ...HEADER, rules: rows });
  if (rules.count !== rest.size) throw wrongRules(rest.size);
  return withAllRules({ ...rest, rules: rules.values });
}

/** A grammar that a program has given, after the checks that a file gets. */
export function grammarFromObject(given: unknown): Grammar {
  return readObject("grammar", "INVALID_GRAMMAR", given, ({ kind, length, sha256, size, rules }) => {
    const fields = { ...GRAMMAR_FORMAT, kind, length, sha256, size, rules };
    return withAllRules(readFields(fields, GRAMMAR_FORMAT, { ...HEADER, rules: flatRows(RULE_WIDTH) }));
  });
}

function withAllRules(grammar: Grammar): Grammar {
  if (grammar.rules.length !== RULE_WIDTH * grammar.size) throw wrongRules(grammar.size);
  return grammar;
}

function wrongRules(size: number): BimacroError {
  return badFormat(`"rules" must list ${size} rules of four numbers each`);
}
