import { isInt32Array, isTypedArray } from "node:util/types";
import { BimacroError } from "../support/errors.js";
import { LongMatches } from "../support/long-matches.js";
import { prefetch } from "../support/prefetch.js";
import type { Symbols } from "../support/symbols.js";
import { MAX_TEXT_LENGTH, type Text, type TextInput, textOf } from "../support/text.js";
import { fitsUnit, lengthIn, symbolName, type Values, valuesIn, WIDE_UNITS } from "../support/units.js";
import { formatCount, plural, quote } from "../support/wording.js";
import { sha256Of } from "./digest.js";
import { NO_CYCLE, parentOf, resolveCopies, type Visit } from "./follow-copies.js";
import { isAcyclicByPairings } from "./pairings.js";
import { copyLength, explicitPosition, inValues, MODELS, NO_SOURCE, phraseAt, type Scheme, tailOf } from "./scheme.js";

const SHOWN_HOPS = 6;
const PREFETCHED = 1024;

export function invalidScheme(message: string): BimacroError {
  return new BimacroError("INVALID_SCHEME", message);
}

/** Throws unless the scheme can be decoded and, if a text is given, decodes to it. */
export function verify(scheme: Scheme, input?: Text | TextInput): void {
  if (input === undefined) {
    decode(scheme);
    return;
  }
  const text = textOf(input);
  if (!isInKindOf(scheme, text)) {
    const kinds = `it is in the unit ${scheme.unit ?? "byte"}, and this one is read in the unit ${text.unit}`;
    throw new BimacroError("WRONG_TEXT", `the scheme is for another text: ${kinds}`);
  }
  verifyOn(scheme, text.symbols, text.values);
  checkDigest(scheme, text);
}

/** Bytes and wider symbols are hashed differently. A scheme without a hash may be of either, if its values are right. */
export function isInKindOf({ unit, sha256 }: Scheme, text: Text): boolean {
  return sha256 === undefined || (unit === undefined) === (text.unit === "byte");
}

/** Like `verify`, for any symbols, such as tokens, and without the hash. `values` are what a wide text's stand for. */
export function verifyOn(scheme: Scheme, symbols: Symbols, values?: Uint32Array): void {
  checkRanges(scheme);
  checkAgainst(scheme, { symbols, values });
  if (!isAcyclicByPairings(scheme)) resolveOrThrow(scheme);
}

/** The scheme, checked against its text and stamped with the text's hash. Every reported scheme passes through here. */
export function certify(scheme: Scheme, input: Text | Uint8Array, sha256: string = sha256Of(input)): Scheme {
  const text = textOf(input);
  const valued = inValues(scheme, text);
  verifyOn(valued, text.symbols, text.values);
  return { ...valued, sha256 };
}

/** The text of a scheme, in linear time. */
export function decode(scheme: Scheme): Values {
  checkRanges(scheme);
  const text = valuesIn(scheme.unit, scheme.length);
  for (let phrase = 0; phrase < scheme.size; phrase++) {
    const position = explicitPosition(scheme, phrase);
    if (position >= 0 && position < text.length) text[position] = scheme.symbols[phrase];
  }
  resolveOrThrow(scheme, (position, known, _hops, width) => {
    for (let lane = 0; lane < width; lane++) text[position + lane] = text[known + lane];
  });
  checkDigest(scheme, text);
  return text;
}

function checkDigest(scheme: Scheme, text: Text | Values): void {
  if (scheme.sha256 !== undefined && scheme.sha256 !== sha256Of(text)) {
    throw new BimacroError(
      "WRONG_TEXT",
      "the phrases decode to another text than the one that the scheme's sha256 names",
    );
  }
}

/** Checks everything but cycles and content: the phrases tile the text, and every copy lies inside it. */
export function checkRanges(scheme: Scheme): void {
  if (!hasColumns(scheme)) throw invalidScheme("this is not a scheme; get one from search or readScheme");
  const { starts, sources, size, length } = scheme;
  if (!Number.isInteger(length)) throw invalidScheme(`the length must be a whole number, not ${quote(length)}`);
  if (length > MAX_TEXT_LENGTH) throw invalidScheme(`the length is above ${formatCount(MAX_TEXT_LENGTH)}`);
  const tail = tailOf(scheme.model);
  if (starts[0] !== 0 || starts[size] !== length + tail) {
    throw invalidScheme(
      `the phrases cover ${plural(starts[size] - tail, symbolName(scheme.unit))}, but the length is ${length}`,
    );
  }
  for (let phrase = 0; phrase < size; phrase++) {
    const width = starts[phrase + 1] - starts[phrase];
    const source = sources[phrase];
    if (source === NO_SOURCE ? width !== 1 : width <= tail) throw invalidScheme(`phrase ${phrase} has a wrong length`);
    const end = source + width - tail;
    if (source !== NO_SOURCE && (source < 0 || end > length)) {
      throw invalidScheme(
        `phrase ${phrase} is out of range: it copies positions ${source} to ${end - 1} of ${lengthIn(scheme)}`,
      );
    }
  }
  if (scheme.unit !== undefined) checkValues(scheme);
}

function checkValues({ unit, symbols }: Scheme): void {
  if (!WIDE_UNITS.some((known) => known === unit)) throw invalidScheme(`${quote(unit)} is not a unit`);
  const phrase = symbols.findIndex((symbol) => !fitsUnit(symbol, unit));
  if (phrase >= 0) throw invalidScheme(`phrase ${phrase} has ${symbols[phrase]} for a symbol in the unit ${unit}`);
}

function hasColumns(scheme: Scheme | undefined): boolean {
  return (
    isInt32Array(scheme?.starts) &&
    isInt32Array(scheme.sources) &&
    isTypedArray(scheme.symbols) &&
    MODELS.includes(scheme.model) &&
    scheme.length >= 0 &&
    [scheme.starts.length - 1, scheme.sources.length, scheme.symbols.length].every((count) => count === scheme.size)
  );
}

function checkAgainst(scheme: Scheme, { symbols: text, values }: Pick<Text, "symbols" | "values">): void {
  const wrongText = (why: string): BimacroError =>
    new BimacroError("WRONG_TEXT", `the scheme is for another text: ${why}`);
  if (scheme.length !== text.length) {
    throw wrongText(`it covers ${lengthIn(scheme)}, and this one has ${formatCount(text.length)}`);
  }
  const matches = new LongMatches(text);
  for (let phrase = 0; phrase < scheme.size; phrase++) {
    if (phrase % PREFETCHED === 0)
      prefetch(text, scheme.sources, phrase, Math.min(phrase + PREFETCHED, scheme.size), 0);
    const start = scheme.starts[phrase];
    const source = scheme.sources[phrase];
    const length = copyLength(scheme, phrase);
    const equal = matches.forwards(start, source, length);
    if (equal < length) {
      throw wrongText(
        `position ${start + equal} (phrase ${phrase}) differs from its source, position ${source + equal}`,
      );
    }
    const position = explicitPosition(scheme, phrase);
    if (position < 0 || position >= text.length) continue;
    const value = values === undefined ? text[position] : values[text[position]];
    if (value !== scheme.symbols[phrase]) {
      throw wrongText(
        `phrase ${phrase} has the symbol ${scheme.symbols[phrase]} at position ${position}, not ${value}`,
      );
    }
  }
}

function resolveOrThrow(scheme: Scheme, visit?: Visit): void {
  const onCycle = resolveCopies(scheme, visit);
  if (onCycle === NO_CYCLE) return;
  const cycle = [onCycle];
  let next = parentOf(scheme, onCycle);
  for (; next !== onCycle && cycle.length < SHOWN_HOPS; next = parentOf(scheme, next)) cycle.push(next);
  const way = [...cycle, ...(next === onCycle ? [] : ["…"]), onCycle].join(" → ");
  const phrases = [...new Set(cycle.map((position) => phraseAt(scheme, position)))].sort((a, b) => a - b);
  const named = `${phrases.length > 1 ? "phrases" : "phrase"} ${phrases.join(", ")}`;
  throw invalidScheme(`the scheme cannot be decoded: positions ${way} copy from each other in a cycle (${named})`);
}
