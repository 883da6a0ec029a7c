import { NO_SOURCE, type Scheme, symbolColumn } from "../scheme/scheme.js";
import { BimacroError } from "../support/errors.js";
import { IntList } from "../support/int-list.js";
import { requireMemory } from "../support/memory.js";
import { MAX_INDEXED_LENGTH } from "../support/text.js";
import { fitsUnit, lengthIn, unitField } from "../support/units.js";
import { plural } from "../support/wording.js";
import { type Grammar, PAIR, RULE_WIDTH, RUN, SLICE, SYMBOL } from "./grammar.js";

/** A rule's length and place, and at most one leaf, in the lists and in the scheme. */
const RULE_BYTES = 30;

function invalidGrammar(message: string): BimacroError {
  return new BimacroError("INVALID_GRAMMAR", message);
}

/** The length that each rule expands to. Throws unless every rule is well formed. */
function ruleLengths({ rules, size, length, kind, unit }: Grammar): Int32Array {
  const lengths = new Int32Array(size);
  const hasRuns = kind === "rlslp" || kind === "collage";
  for (let rule = 0; rule < size; rule++) {
    const at = RULE_WIDTH * rule;
    const [operation, first, second, third] = [rules[at], rules[at + 1], rules[at + 2], rules[at + 3]];
    // A rule that is not an earlier one has no length, and spoils the sum.
    const of = (other: number): number => (other >= 0 && other < rule ? lengths[other] : Number.NaN);
    let expanded = Number.NaN;
    if (operation === SYMBOL && fitsUnit(first >>> 0, unit)) expanded = 1;
    else if (operation === PAIR) expanded = of(first) + of(second);
    else if (operation === RUN && hasRuns && second > 1) expanded = of(first) * second;
    else if (operation === SLICE && kind === "collage" && second >= 0 && second + third <= of(first)) expanded = third;
    if (!(expanded >= 1 && expanded <= MAX_INDEXED_LENGTH)) throw invalidGrammar(`rule ${rule} is not well formed`);
    lengths[rule] = expanded;
  }
  if ((lengths.at(-1) ?? 0) !== length)
    throw invalidGrammar(`the rules expand to ${lengthIn({ length: lengths.at(-1) ?? 0, unit })}, not to ${length}`);
  return lengths;
}

/**
 * The classic scheme with a phrase for each leaf of the grammar tree, in which only a rule's first occurrence is expanded
 * (Navarro, Ochoa and Prezza, Theorems 5 and 31). It has no more phrases than the grammar has rules.
 */
export function grammarScheme(grammar: Grammar, memory?: number): Scheme {
  const { rules, size, length, sha256, unit } = grammar;
  requireMemory(`the scheme of ${plural(size, "rule")}`, RULE_BYTES * size, memory);
  const lengths = ruleLengths(grammar);
  const expandedAt = new Int32Array(size).fill(-1);
  // A slice may come before the rule that it cuts, so a source is noted as a rule and a distance into it.
  const [starts, sourceRules, distances] = [new IntList(size + 1), new IntList(size), new IntList(size)];
  let position = 0;
  const leaf = (rule: number, distance: number, width: number): void => {
    starts.push(position);
    sourceRules.push(rule);
    distances.push(distance);
    position += width;
  };
  // ~rule stands for the repetitions that follow the first one of a run.
  const stack = new IntList();
  if (size > 0) stack.push(size - 1);
  while (stack.length > 0) {
    const top = stack.pop();
    const rule = top < 0 ? ~top : top;
    const [operation, first, second] = [
      rules[RULE_WIDTH * rule],
      rules[RULE_WIDTH * rule + 1],
      rules[RULE_WIDTH * rule + 2],
    ];
    const isFirst = expandedAt[rule] < 0;
    if (isFirst) expandedAt[rule] = position;
    if (top < 0) leaf(rule, 0, lengths[rule] - lengths[first]);
    else if (operation === SYMBOL) leaf(NO_SOURCE, first, 1);
    else if (!isFirst) leaf(rule, 0, lengths[rule]);
    else if (operation === SLICE) leaf(first, second, lengths[rule]);
    else {
      stack.push(operation === RUN ? ~rule : second);
      stack.push(first);
    }
  }
  starts.push(position);
  const sources = sourceRules.view().map((rule, phrase) => {
    if (rule !== NO_SOURCE && expandedAt[rule] < 0)
      throw invalidGrammar(`rule ${rule} is only ever sliced, so the collage system is not internal`);
    return rule === NO_SOURCE ? NO_SOURCE : expandedAt[rule] + distances.items[phrase];
  });
  const symbols = symbolColumn(new (unit === undefined ? Uint8Array : Uint32Array)(sources.length)).map((_, phrase) =>
    sources[phrase] === NO_SOURCE ? distances.items[phrase] : 0,
  );
  return {
    model: "classic",
    length,
    size: sources.length,
    starts: starts.toArray(),
    sources,
    symbols,
    ...unitField(unit),
    ...(sha256 === undefined ? {} : { sha256 }),
  };
}
