import type { BitCoder } from "../codes/range-coder.js";
import { Counters, NumberModel } from "./counters.js";
import { LiteralModel } from "./literal-model.js";

/** How a phrase is coded: a byte; a new offset; one near the last offset; or, from RECENT on, one of the last four. */
export const LITERAL = 0;
export const FRESH = 1;
export const NEAR = 2;
export const RECENT = 3;
export const RECENT_COUNT = 4;

/** A context is the last four offsets, the latest first, and then at this index the last two kinds, two bits each. */
export const LAST_KINDS = RECENT_COUNT;
export const CONTEXT_WIDTH = RECENT_COUNT + 1;

export function firstContext(): Int32Array {
  return Int32Array.of(-1, -2, -3, -4, 0);
}

/** Writes to `to` the context after a phrase in the context at `from`. The two may be the same. */
export function advanceContext(contexts: Int32Array, from: number, to: number, kind: number, offset: number): void {
  const moved = kind === LITERAL ? 0 : kind >= RECENT ? kind - RECENT : RECENT_COUNT - 1;
  for (let slot = RECENT_COUNT - 1; slot > 0; slot--)
    contexts[to + slot] = contexts[from + slot - (slot <= moved ? 1 : 0)];
  contexts[to] = kind === LITERAL ? contexts[from] : offset;
  contexts[to + LAST_KINDS] = ((contexts[from + LAST_KINDS] << 2) | Math.min(kind, RECENT)) & 15;
}

const KIND_COUNTERS = 8;
const FORWARD = 16 * KIND_COUNTERS;

/** The adaptive form's model of a phrase, in parts that a parser can price one by one. */
export class PhraseModel {
  readonly signed: boolean;
  private readonly flags = new Counters(FORWARD + 2, 250);
  private readonly lengths = new NumberModel(4);
  private readonly distances = new NumberModel(4);
  private readonly literals = new LiteralModel();

  constructor(signed: boolean) {
    this.signed = signed;
  }

  kind(coder: BitCoder, kinds: number, kind: number): number {
    const { flags } = this;
    const base = kinds * KIND_COUNTERS;
    if (flags.code(coder, base, kind === LITERAL ? 0 : 1) === 0) return LITERAL;
    if (flags.code(coder, base + 1, kind >= RECENT ? 1 : 0) === 0)
      return FRESH + flags.code(coder, base + 2, kind === NEAR ? 1 : 0);
    return RECENT + flags.codeTree(coder, base + 3, 2, kind - RECENT);
  }

  length(coder: BitCoder, kind: number, length: number): number {
    return this.lengths.code(coder, Math.min(kind, RECENT + 1) - 1, length);
  }

  /** For FRESH and NEAR. `last` is the latest offset. */
  offset(coder: BitCoder, kind: number, length: number, last: number, offset: number): number {
    const origin = kind === NEAR ? last : 0;
    const isForward =
      (kind === NEAR || this.signed) && this.flags.code(coder, FORWARD + kind - FRESH, offset > origin ? 1 : 0) === 1;
    const distance = this.distances.code(coder, kind === NEAR ? 3 : lengthClass(length), Math.abs(offset - origin));
    return isForward ? origin + distance : origin - distance;
  }

  /** `known` holds the text before `position`; in a signed scheme only its explicit bytes, and zeros for the rest. */
  literal(
    coder: BitCoder,
    known: Uint8Array,
    position: number,
    contexts: Int32Array,
    at: number,
    byte: number,
  ): number {
    let history = 0;
    for (let back = Math.min(3, position); back > 0; back--) history = (history << 8) | known[position - back];
    const source = position + contexts[at];
    const expected = source >= 0 && source < position ? known[source] : 0;
    return this.literals.code(coder, byte, history, expected, (contexts[at + LAST_KINDS] & 3) === LITERAL ? 0 : 1);
  }
}

/** The context in which a copy's distance is coded, since short copies tend to have near sources. */
export function lengthClass(length: number): number {
  return length < 4 ? 0 : length < 8 ? 1 : 2;
}
