import { NO_SOURCE, type Scheme } from "../scheme/scheme.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import { damaged } from "./codes/bit-io.js";
import { bitLength } from "./codes/integer-codes.js";
import type { BitCoder } from "./codes/range-coder.js";
import { evenBits, Pricer, RangeDecoder, RangeEncoder } from "./codes/range-coder.js";
import { Counters, NumberModel } from "./models/counters.js";
import { checkCopy } from "./phrase-collector.js";

/**
 * Phrases that can be decoded without the text, so that any range can be read from them. First come all lengths and
 * explicit bytes. With the boundaries known, most sources are then named by a phrase, which takes fewer bits than a position.
 */

/** How a source is named: by the end of a phrase, by the offset of the last long copy, or by its distance. */
const WAYS = [0, 1, 2];
const [BY_PHRASE, BY_LAST] = WAYS;
const LONG = 32;
/** The leading bits of a phrase's number that are modelled. Sources crowd where the heights are low. */
const MODELLED_BITS = 12;
const CLASSES = 4;
const NO_BYTE = 256;

/** One model for both directions: a decoder passes zeros, and gets the values. */
class ReadableModel {
  private readonly kinds = new Counters(CLASSES * CLASSES, 250);
  private readonly bytes = new Counters(256 * (NO_BYTE + 1), 120);
  private readonly lengths = new NumberModel(CLASSES);
  private readonly ways = new Counters(8 * CLASSES, 250);
  private readonly numbers = new NumberModel(3 * CLASSES);
  private readonly phrases = new Counters(2 << MODELLED_BITS, 250);
  private classes = 0;
  private lastByte = NO_BYTE;
  lastOffset = 0;

  /** Returns a copy's length, or the complement of an explicit byte. */
  phrase(coder: BitCoder, length: number, byte: number): number {
    const isCopy = this.kinds.code(coder, this.classes, Number(length > 1)) === 1;
    const value = isCopy
      ? 1 + this.lengths.code(coder, this.classes % CLASSES, length - 1)
      : this.bytes.codeTree(coder, 256 * this.lastByte, 8, byte);
    this.lastByte = isCopy ? NO_BYTE : value;
    this.classes = CLASSES * (this.classes % CLASSES) + (isCopy ? classOf(value) : 0);
    return isCopy ? value : ~value;
  }

  /** `holder` is the phrase in which the source begins. */
  source(
    coder: BitCoder,
    { starts, size }: Scheme,
    phrase: number,
    given: number,
    source: number,
    holder: number,
  ): number {
    const start = starts[phrase];
    const kind = classOf(starts[phrase + 1] - start);
    const way = this.ways.codeTree(coder, 8 * kind, 2, given);
    if (way === BY_PHRASE) {
      const width = bitLength(size);
      const rest = Math.max(0, width - MODELLED_BITS);
      const context = kind === CLASSES - 1 ? 1 << MODELLED_BITS : 0;
      const high = this.phrases.codeTree(coder, context, width - rest, holder >> rest);
      const coded = (high << rest) + evenBits(coder, rest, holder);
      if (coded >= size) throw damaged(`the copy at position ${start} is out of range`);
      const end = starts[coded + 1];
      return end - (end - starts[coded] === 1 ? 1 : this.numbers.code(coder, kind, end - source));
    }
    const origin = way === BY_LAST ? start + this.lastOffset : start;
    const distance = this.numbers.code(coder, CLASSES * Math.min(way, 2) + kind, Math.abs(source - origin) + 1) - 1;
    const isForward = distance > 0 && this.ways.code(coder, 8 * kind + 4 + way, Number(source > origin)) === 1;
    return isForward ? origin + distance : origin - distance;
  }
}

function classOf(length: number): number {
  return length < 6 ? 1 : length < LONG ? 2 : 3;
}

/** For a classic scheme. A copy of one byte becomes that byte. */
export function encodeReadable(scheme: Scheme, text: Uint8Array): Uint8Array {
  const { starts, sources, size } = scheme;
  const [model, encoder, pricer] = [new ReadableModel(), new RangeEncoder(), new Pricer()];
  const phrases = new SortedLookup(starts, scheme.length + 1);
  new NumberModel(1).code(encoder, 0, size + 1);
  for (let phrase = 0; phrase < size; phrase++)
    model.phrase(encoder, starts[phrase + 1] - starts[phrase], text[starts[phrase]]);
  for (let phrase = 0; phrase < size; phrase++) {
    const [length, source] = [starts[phrase + 1] - starts[phrase], sources[phrase]];
    if (length === 1) continue;
    const holder = phrases.lastUpTo(source);
    const prices = WAYS.map((way) => {
      model.source(pricer, scheme, phrase, way, source, holder);
      return pricer.take();
    });
    model.source(encoder, scheme, phrase, prices.indexOf(Math.min(...prices)), source, holder);
    if (length >= LONG) model.lastOffset = source - starts[phrase];
  }
  return encoder.finish();
}

/** The scheme, with its ranges checked. `admit` is told the number of phrases before they take any memory. */
export function decodeReadable(payload: Uint8Array, length: number, admit?: (size: number) => void): Scheme {
  const [model, decoder] = [new ReadableModel(), new RangeDecoder(payload)];
  const size = new NumberModel(1).code(decoder, 0, 1) - 1;
  if (size < 0 || size > length) throw damaged("it has more phrases than bytes");
  admit?.(size);
  const [starts, sources, symbols] = [new Int32Array(size + 1), new Int32Array(size), new Uint8Array(size)];
  const scheme: Scheme = { model: "classic", length, size, starts, sources, symbols };
  for (let phrase = 0; phrase < size; phrase++) {
    const value = model.phrase(decoder, 0, 0);
    if (value === 1 || starts[phrase] + Math.max(1, value) > length) throw damaged("its phrases do not fit its length");
    starts[phrase + 1] = starts[phrase] + Math.max(1, value);
    // Filling the column beforehand would touch the memory of phrases that a forged file only claims.
    sources[phrase] = NO_SOURCE;
    if (value < 0) symbols[phrase] = ~value;
  }
  if (starts[size] !== length) throw damaged("its phrases do not fit its length");
  for (let phrase = 0; phrase < size; phrase++) {
    const start = starts[phrase];
    const copied = starts[phrase + 1] - start;
    if (copied === 1) continue;
    const source = model.source(decoder, scheme, phrase, 0, 0, 0);
    checkCopy(start, source - start, copied, length);
    sources[phrase] = source;
    if (copied >= LONG) model.lastOffset = source - start;
  }
  decoder.finish();
  return scheme;
}
