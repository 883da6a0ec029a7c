import { IntList } from "../support/int-list.js";

export type GrammarKind = "rlslp" | "collage";

/** The first number of a rule. */
export const SYMBOL = 0;
export const PAIR = 1;
export const RUN = 2;
export const SLICE = 3;
export const RULE_WIDTH = 4;

/** A run-length grammar or an internal collage system. Rules refer to earlier ones by number, and the last is the text. */
export interface Grammar {
  readonly kind: GrammarKind;
  readonly length: number;
  /** The number of rules. */
  readonly size: number;
  /** Four integers a rule: `0, byte, 0, 0`; `1, left, right, 0`; `2, rule, times, 0`; or `3, rule, start, length`. */
  readonly rules: Int32Array;
  readonly sha256?: string;
}

/** Is told the bytes that are about to be taken, and throws if they are not there. */
export type Reserve = (bytes: number) => void;

/** The number of rules is not known in advance, so memory is asked for after this many. */
const RESERVED_AT_ONCE = 2 ** 14;

/** Builds a grammar rule by rule. Adding a rule returns its number. */
export class RuleList {
  private readonly numbers = new IntList();
  private readonly symbolRules = new Int32Array(256).fill(-1);
  readonly reserve?: Reserve;

  constructor(reserve?: Reserve) {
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

  /** Each byte gets one rule, however often it is asked for. */
  symbol(byte: number): number {
    if (this.symbolRules[byte] < 0) this.symbolRules[byte] = this.add(SYMBOL, byte);
    return this.symbolRules[byte];
  }

  finish(kind: GrammarKind, length: number): Grammar {
    return { kind, length, size: this.size, rules: this.numbers.toArray() };
  }
}
