import { bytesFor } from "../scheme/memory.js";
import { SchemeSource } from "../scheme/reader.js";
import { NO_SOURCE, type Scheme } from "../scheme/scheme.js";
import { decode } from "../scheme/validate.js";
import { IntList } from "../support/int-list.js";
import { type Allowance, admitPhrases, admitText } from "./claims.js";
import { ByteList, damaged } from "./codes/bit-io.js";

/** Throws unless the copy and its source differ, and both lie within a text of `length` bytes. */
export function checkCopy(position: number, offset: number, copied: number, length: number): void {
  if (offset === 0 || position + offset < 0 || position + Math.max(0, offset) + copied > length) {
    throw damaged(`the copy at position ${position} is out of range`);
  }
}

/** A few bytes can code millions of phrases, so the memory is looked at again after this many. */
const ADMITTED_AT_ONCE = 2 ** 20;

/** The text of the phrases of a compressed file, if it is allowed. */
export function decodeAllowed(scheme: Scheme, allowance: Allowance): Uint8Array {
  admitText(allowance, scheme.length, bytesFor("decoding", scheme));
  if (scheme.sources.some((source, phrase) => source > scheme.starts[phrase])) return decode(scheme) as Uint8Array;
  // Copies from the left are made whole, so even a forged gigabyte soon reaches the check of its hash.
  const text = new Uint8Array(scheme.length);
  new SchemeSource(scheme).read(0, text);
  return text;
}

/** Collects a classic scheme whose text is not known yet, and checks each phrase's range. */
export class PhraseCollector {
  position = 0;
  private readonly length: number;
  private readonly allowance?: Allowance;
  private readonly starts = new IntList();
  private readonly sources = new IntList();
  private readonly symbols = new ByteList();

  constructor(length: number, allowance?: Allowance) {
    this.allowance = allowance;
    this.length = length;
  }

  explicit(byte: number): void {
    this.add(NO_SOURCE, 1, byte);
  }

  copy(offset: number, copied: number): void {
    checkCopy(this.position, offset, copied, this.length);
    this.add(this.position + offset, copied, 0);
  }

  finish(): Scheme {
    this.starts.push(this.position);
    const sources = this.sources.view();
    return {
      model: "classic",
      length: this.length,
      size: sources.length,
      starts: this.starts.view(),
      sources,
      symbols: this.symbols.view(),
    };
  }

  private add(source: number, width: number, byte: number): void {
    this.starts.push(this.position);
    this.sources.push(source);
    this.symbols.push(byte);
    this.position += width;
    const size = this.sources.length;
    if (size % ADMITTED_AT_ONCE === 0 && this.allowance !== undefined) admitPhrases(this.allowance, size);
  }
}
