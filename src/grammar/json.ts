import { badFormat, formatWithRows, parseWithRows } from "../io/json-rows.js";
import { flatRows, readObject } from "../io/object-fields.js";
import { type Format, namesWideUnit, readFields, readUnit } from "../io/versioned-json.js";
import { readDigest } from "../scheme/digest.js";
import type { BimacroError } from "../support/errors.js";
import { integer, oneOf } from "../support/options.js";
import { MAX_INDEXED_LENGTH } from "../support/text.js";
import { unitField } from "../support/units.js";
import { GRAMMAR_KINDS, type Grammar, RULE_WIDTH } from "./grammar.js";

/** Version 2 adds the unit. A grammar of bytes is written as version 1. */
export const GRAMMAR_FORMAT: Format = { format: "bimacro-grammar", version: 2 };

const HEADER = {
  kind: oneOf(GRAMMAR_KINDS),
  unit: readUnit,
  length: integer(0, MAX_INDEXED_LENGTH),
  sha256: (value: unknown, name: string) => (value === undefined ? undefined : readDigest(value, name)),
  size: integer(0),
};

/** A grammar file, in pieces, with a rule on each line. */
export function grammarToJson({ kind, unit, length, sha256, size, rules }: Grammar): Iterable<string | Uint8Array> {
  const row = (rule: number): number[] => [0, 1, 2, 3].map((field) => rules[RULE_WIDTH * rule + field] >>> 0);
  const version = unit === undefined ? 1 : 2;
  return formatWithRows({ ...GRAMMAR_FORMAT, version, kind, unit, length, sha256, size }, "rules", size, row);
}

/** Checks the file's shape only; `grammarScheme` checks the rules. */
export function grammarFromJson(file: Uint8Array | string): Grammar {
  const { fields, rows } = parseWithRows(file, "rules");
  const { rules, ...rest } = readFields(fields, GRAMMAR_FORMAT, {
    ...HEADER,
    rules: () => rows(namesWideUnit(fields)),
  });
  if (rules.count !== rest.size) throw wrongRules(rest.size);
  return withAllRules({
    ...rest,
    rules: rules.values instanceof Int32Array ? rules.values : new Int32Array(rules.values),
  });
}

/** A grammar that a program has given, after the checks that a file gets. */
export function grammarFromObject(given: unknown): Grammar {
  return readObject("grammar", "INVALID_GRAMMAR", given, ({ kind, unit, length, sha256, size, rules }) => {
    const fields = { ...GRAMMAR_FORMAT, kind, unit, length, sha256, size, rules };
    return withAllRules(readFields(fields, GRAMMAR_FORMAT, { ...HEADER, rules: flatRows(RULE_WIDTH) }));
  });
}

function withAllRules({ unit, ...grammar }: Grammar): Grammar {
  if (grammar.rules.length !== RULE_WIDTH * grammar.size) throw wrongRules(grammar.size);
  return { ...grammar, ...unitField(unit) };
}

function wrongRules(size: number): BimacroError {
  return badFormat(`"rules" must list ${size} rules of four numbers each`);
}
