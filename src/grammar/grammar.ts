import { IntList } from "../support/int-list.js";
import type { Text } from "../support/text.js";
import { unitField, type WideUnit } from "../support/units.js";

export const GRAMMAR_KINDS = ["rlslp", "collage", "repair", "smallest"] as const;
export type GrammarKind = (typeof GRAMMAR_KINDS)[number];

/** The first number of a rule. */
export const SYMBOL = 0;
export const PAIR = 1;
export const RUN = 2;
export const SLICE = 3;
export const RULE_WIDTH = 4;

/** A straight-line program, a run-length grammar or an internal collage system. Rules refer to earlier ones by number, and the last is the text. */
export interface Grammar {
  readonly kind: GrammarKind;
  readonly length: number;
  /** The number of rules. */
  readonly size: number;
  /** Four integers a rule: `0, symbol, 0, 0`; `1, left, right, 0`; `2, rule, times, 0`; or `3, rule, start, length`. A symbol of 2^31 or more is negative here, and `>>> 0` gives its value. */
  readonly rules: Int32Array;
  /** Unless the symbols are bytes. */
  readonly unit?: WideUnit;
  readonly sha256?: string;
}

/** Is told the bytes that are about to be taken, and throws if they are not there. */
export type Reserve = (bytes: number) => void;

/** The number of rules is not known in advance, so memory is asked for after this many. */
const RESERVED_AT_ONCE = 2 ** 14;

/** Builds a grammar rule by rule. Adding a rule returns its number. */
export class RuleList {
  private readonly numbers = new IntList();
  private readonly text: Text;
  private readonly symbolRules: Int32Array;
  readonly reserve?: Reserve;

  constructor(text: Text, reserve?: Reserve) {
    this.text = text;
    this.symbolRules = new Int32Array(text.alphabet).fill(-1);
    this.reserve = reserve;
  }

  get size(): number {
    return this.numbers.length / RULE_WIDTH;
  }

  add(operation: number, first: number, second = 0, third = 0): number {
    const { numbers } = this;
    // Room for a copy of the list, which is made when it doubles and at the end.
    if (this.size % RESERVED_AT_ONCE === 0) this.reserve?.(4 * (numbers.length + 2 * RULE_WIDTH * RESERVED_AT_ONCE));
    numbers.push(operation);
    numbers.push(first);
    numbers.push(second);
    numbers.push(third);
    return this.size - 1;
  }

  /** Each symbol of the text gets one rule, however often it is asked for. */
  symbol(symbol: number): number {
    if (this.symbolRules[symbol] < 0) this.symbolRules[symbol] = this.add(SYMBOL, this.text.values?.[symbol] ?? symbol);
    return this.symbolRules[symbol];
  }

  /** The rule for some rules in a row, which are paired level by level. It writes over them. */
  join(word: Int32Array): number {
    for (let { length } = word; length > 1; length = (length + 1) >> 1) {
      for (let at = 0; at < length; at += 2)
        word[at >> 1] = at + 1 < length ? this.add(PAIR, word[at], word[at + 1]) : word[at];
    }
    return word[0];
  }

  finish(kind: GrammarKind): Grammar {
    const { symbols, unit } = this.text;
    return { kind, ...unitField(unit), length: symbols.length, size: this.size, rules: this.numbers.toArray() };
  }
}
