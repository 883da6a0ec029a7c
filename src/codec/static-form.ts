import type { BitCosts } from "../anneal/prices.js";
import { copyLength, type Scheme } from "../scheme/scheme.js";
import { BitReader, BitWriter, damaged } from "./codes/bit-io.js";
import { bitsOf, costClasses, type IntegerCode, integerCode } from "./codes/integer-codes.js";
import type { StaticCodeName } from "./options.js";
import { PhraseCollector } from "./phrase-collector.js";

/**
 * Phrases in codes that do not adapt, as in Ferragina, Nitto and Venturini.
 * An explicit symbol is the distance 0 and a byte; a copy is its distance, and its length less two.
 */
export interface StaticForm {
  distances: StaticCodeName;
  lengths: StaticCodeName;
  /** No distance is larger. */
  window: number;
  /** Whether each distance is followed by a bit, which is 1 for a source further on. */
  signed: boolean;
}

export const SHORTEST_COPY = 2;

function codesOf(form: StaticForm, length: number): [IntegerCode, IntegerCode] {
  return [integerCode(form.distances, form.window), integerCode(form.lengths, Math.max(0, length - SHORTEST_COPY))];
}

/** What each phrase costs in this form, for the parsers that minimise bits. */
export function bitCostsOf(form: StaticForm, length: number): BitCosts {
  const [distances, lengths] = codesOf(form, length);
  return {
    explicit: bitsOf(distances, 0) + 8,
    distances: costClasses((distance) => bitsOf(distances, distance) + Number(form.signed), 1, form.window),
    lengths: costClasses((copied) => bitsOf(lengths, copied - SHORTEST_COPY), SHORTEST_COPY, length),
  };
}

export function encodeStatic(
  scheme: Scheme,
  text: Uint8Array,
  form: StaticForm,
): { payload: Uint8Array; bits: number } {
  const [distances, lengths] = codesOf(form, text.length);
  const writer = new BitWriter();
  for (let phrase = 0; phrase < scheme.size; phrase++) {
    const start = scheme.starts[phrase];
    const copied = copyLength(scheme, phrase);
    if (copied < SHORTEST_COPY) {
      distances.write(writer, 0);
      writer.write(text[start], 8);
    } else {
      distances.write(writer, Math.abs(scheme.sources[phrase] - start));
      if (form.signed) writer.write(Number(scheme.sources[phrase] > start), 1);
      lengths.write(writer, copied - SHORTEST_COPY);
    }
  }
  const { bits } = writer;
  return { payload: writer.finish(), bits };
}

export function decodeStatic(payload: Uint8Array, length: number, form: StaticForm): Scheme {
  const [distances, lengths] = codesOf(form, length);
  const reader = new BitReader(payload);
  const phrases = new PhraseCollector(length);
  while (phrases.position < length) {
    const distance = distances.read(reader);
    if (distance === 0) phrases.explicit(reader.read(8));
    else phrases.copy(form.signed && reader.read(1) === 1 ? distance : -distance, lengths.read(reader) + SHORTEST_COPY);
  }
  if (reader.bytesLeft > 0) throw damaged("it goes on after the last phrase");
  return phrases.finish();
}
