import { IntList } from "../support/int-list.js";
import { sharedCopy, shareText } from "../support/shared-memory.js";
import { type Symbols, symbolsLike } from "../support/symbols.js";
import type { Text } from "../support/text.js";
import type { WideUnit } from "../support/units.js";

export const MODELS = ["classic", "terminated"] as const;

/** Classic: a phrase is a copy or one explicit symbol. Terminated: a copy, maybe empty, and then one explicit symbol. */
export type Model = (typeof MODELS)[number];

/** What counts as a scheme. */
export interface Goal {
  model: Model;
  /** No position may be more than this many hops from its explicit symbol. */
  maxHeight?: number;
}

/** The source of a phrase that copies nothing. */
export const NO_SOURCE = -1;
/** The symbol that ends the last phrase of a terminated scheme. */
export const END_MARKER = -1;

/** A scheme in columns, with an entry for each phrase. Treat the arrays as read-only. */
export interface Scheme {
  readonly model: Model;
  /** Of the text, without the end marker. */
  readonly length: number;
  /** The number of phrases. */
  readonly size: number;
  /** Phrase i covers [starts[i], starts[i + 1]). In the terminated model the last entry is `length + 1`. */
  readonly starts: Int32Array;
  /** Where each phrase's copy comes from, or -1. */
  readonly sources: Int32Array;
  /**
   * Each phrase's explicit symbol; 0 for a classic copy and for the end marker. Wider symbols than bytes come in a wider
   * array than this type says, which is kept for the programs that were written for bytes.
   */
  readonly symbols: Uint8Array;
  /** Unless the symbols are bytes. */
  readonly unit?: WideUnit;
  /** Of the text, in hexadecimal, where it is known. */
  readonly sha256?: string;
}

/** A phrase as scheme files list it: `[source, length]` or `[-1, symbol]`; terminated, `[source, length, symbol]`. */
export type Phrase = [number, number] | [number, number, number];

/** Any array of symbols as the column of a scheme. */
export function symbolColumn(symbols: Symbols | Uint32Array): Scheme["symbols"] {
  return symbols as Uint8Array;
}

/** The number of explicit symbols that end every phrase: all that the two models differ by. */
export function tailOf(model: Model): number {
  return model === "terminated" ? 1 : 0;
}

export function copyLength({ model, starts, sources }: Scheme, phrase: number): number {
  return sources[phrase] === NO_SOURCE ? 0 : starts[phrase + 1] - starts[phrase] - tailOf(model);
}

/** The position of the phrase's explicit symbol, or -1 if it has none. */
export function explicitPosition({ model, starts, sources }: Scheme, phrase: number): number {
  return model === "terminated" || sources[phrase] === NO_SOURCE ? starts[phrase + 1] - 1 : -1;
}

/** How many hops of `offset` lead out of the copy [start, end) from a position in it. A copy of itself is never left, and gets 1. */
export function hopsOut(position: number, start: number, end: number, offset: number): number {
  const room = offset < 0 ? position - start : end - 1 - position;
  return room < Math.abs(offset) || offset === 0 ? 1 : 1 + Math.floor(room / Math.abs(offset));
}

export function phraseOf(scheme: Scheme, phrase: number): Phrase {
  const source = scheme.sources[phrase];
  const symbol = scheme.symbols[phrase];
  const length = copyLength(scheme, phrase);
  if (scheme.model === "classic") return [source, source === NO_SOURCE ? symbol : length];
  return [source, length, phrase === scheme.size - 1 ? END_MARKER : symbol];
}

/** The phrases as a scheme file lists them. */
export function listPhrases(scheme: Scheme): Phrase[] {
  return Array.from({ length: scheme.size }, (_, phrase) => phraseOf(scheme, phrase));
}

/** The phrase that covers `position`, by binary search. */
export function phraseAt({ starts, size }: Scheme, position: number): number {
  let low = 0;
  for (let high = size - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= position) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Completes boundaries and sources to a scheme, with the explicit symbols read from the text. */
export function schemeOf(text: Symbols, model: Model, starts: Int32Array, sources: Int32Array): Scheme {
  const size = sources.length;
  const scheme = { model, length: text.length, size, starts, sources, symbols: symbolColumn(symbolsLike(text, size)) };
  for (let phrase = 0; phrase < size; phrase++) {
    const position = explicitPosition(scheme, phrase);
    if (position >= 0 && position < text.length) scheme.symbols[phrase] = text[position];
  }
  return scheme;
}

/** A scheme of a text's symbols as users get it: with the values and the unit of a wide text. */
export function inValues({ model, starts, sources }: Scheme, { symbols, unit, values }: Text): Scheme {
  const scheme = schemeOf(symbols, model, starts, sources);
  if (unit === "byte" || values === undefined) return scheme;
  const valueFor = (symbol: number, phrase: number): number => {
    const position = explicitPosition(scheme, phrase);
    return position >= 0 && position < scheme.length ? values[symbol] : 0;
  };
  return { ...scheme, symbols: symbolColumn(Uint32Array.from(scheme.symbols, valueFor)), unit };
}

/** Collects a parse from left to right. */
export class SchemeBuilder {
  /** Where the next phrase starts. */
  position = 0;
  private readonly starts = new IntList();
  private readonly sources = new IntList();
  private readonly text: Symbols;
  private readonly model: Model;
  private readonly tail: number;

  constructor(text: Symbols, model: Model) {
    this.text = text;
    this.model = model;
    this.tail = tailOf(model);
  }

  /** Adds the phrase that copies `length` symbols. One that would cover a single position is an explicit symbol. */
  add(source: number, length: number): void {
    const width = Math.max(1, length + this.tail);
    this.starts.push(this.position);
    this.sources.push(width > 1 ? source : NO_SOURCE);
    this.position += width;
  }

  explicitUpTo(end: number): void {
    while (this.position < end) this.add(NO_SOURCE, 0);
  }

  /** Adds the end marker, unless the last copy has brought it along. */
  finish(): Scheme {
    if (this.position < this.text.length + this.tail) this.add(NO_SOURCE, 0);
    this.starts.push(this.position);
    return schemeOf(this.text, this.model, this.starts.toArray(), this.sources.toArray());
  }
}

/** The scheme in shared memory, so that posting it to many threads copies nothing. */
export function shareScheme(scheme: Scheme): Scheme {
  const { starts, sources, symbols } = scheme;
  return { ...scheme, starts: sharedCopy(starts), sources: sharedCopy(sources), symbols: shareText(symbols) };
}
