import { NO_SOURCE, type Scheme } from "../scheme/scheme.js";
import type { Allowance } from "./claims.js";
import { damaged } from "./codes/bit-io.js";
import { Pricer, RangeDecoder, RangeEncoder } from "./codes/range-coder.js";
import {
  advanceContext,
  FRESH,
  firstContext,
  LAST_KINDS,
  LITERAL,
  NEAR,
  PhraseModel,
  RECENT,
  RECENT_COUNT,
} from "./models/phrase-model.js";
import { checkCopy, decodeAllowed, PhraseCollector } from "./phrase-collector.js";

/** An offset this close to the last one is worth pricing as NEAR. */
export const NEAR_DISTANCE = 1 << 14;

export interface Encoded {
  payload: Uint8Array;
  size: number;
}

/** Codes phrases from left to right, each in the cheapest way that the model has for it. */
export class AdaptiveWriter {
  readonly model: PhraseModel;
  readonly context = firstContext();
  position = 0;
  size = 0;
  private readonly text: Uint8Array;
  /** The bytes that the decoder will have so far, and that the model may therefore use. */
  private readonly known: Uint8Array;
  private readonly encoder = new RangeEncoder();
  private readonly pricer = new Pricer();

  constructor(text: Uint8Array, signed: boolean) {
    this.text = text;
    this.known = signed ? new Uint8Array(text.length) : text;
    this.model = new PhraseModel(signed);
  }

  literal(): void {
    const { model, encoder, context, position } = this;
    model.kind(encoder, context[LAST_KINDS], LITERAL);
    model.literal(encoder, this.known, position, context, 0, this.text[position]);
    if (model.signed) this.known[position] = this.text[position];
    this.movePast(LITERAL, 0, 1);
  }

  copy(offset: number, length: number): void {
    const kind = this.cheapestKind(offset, length);
    this.codeCopy(this.encoder, kind, offset, length);
    this.movePast(kind, offset, length);
  }

  finish(): Encoded {
    return { payload: this.encoder.finish(), size: this.size };
  }

  private cheapestKind(offset: number, length: number): number {
    const { context, pricer } = this;
    for (let slot = 0; slot < RECENT_COUNT; slot++) if (context[slot] === offset) return RECENT + slot;
    if (Math.abs(offset - context[0]) >= NEAR_DISTANCE) return FRESH;
    this.codeCopy(pricer, FRESH, offset, length);
    const fresh = pricer.take();
    this.codeCopy(pricer, NEAR, offset, length);
    return pricer.take() < fresh ? NEAR : FRESH;
  }

  private codeCopy(coder: RangeEncoder | Pricer, kind: number, offset: number, length: number): void {
    const { model, context } = this;
    model.kind(coder, context[LAST_KINDS], kind);
    model.length(coder, kind, length);
    if (kind < RECENT) model.offset(coder, kind, length, context[0], offset);
  }

  private movePast(kind: number, offset: number, length: number): void {
    advanceContext(this.context, 0, 0, kind, offset);
    this.position += length;
    this.size++;
  }
}

/** Range-codes a classic scheme. It must be `signed` if any source lies after its phrase. */
export function encodeAdaptive({ starts, sources, size }: Scheme, text: Uint8Array, signed: boolean): Encoded {
  const writer = new AdaptiveWriter(text, signed);
  for (let phrase = 0; phrase < size; phrase++) {
    if (sources[phrase] === NO_SOURCE) writer.literal();
    else writer.copy(sources[phrase] - starts[phrase], starts[phrase + 1] - starts[phrase]);
  }
  return writer.finish();
}

/** Copies from the left are made at once. A signed scheme is collected first, and then decoded like any other. */
export function decodeAdaptive(payload: Uint8Array, length: number, signed: boolean, allowance: Allowance): Uint8Array {
  const decoder = new RangeDecoder(payload);
  const model = new PhraseModel(signed);
  const context = firstContext();
  const known = new Uint8Array(length);
  const phrases = signed ? new PhraseCollector(length, allowance) : undefined;
  for (let position = 0; position < length; ) {
    const kind = model.kind(decoder, context[LAST_KINDS], LITERAL);
    let offset = 0;
    if (kind === LITERAL) {
      known[position] = model.literal(decoder, known, position, context, 0, 0);
      phrases?.explicit(known[position]);
      position++;
    } else {
      const copied = model.length(decoder, kind, 1);
      offset = kind >= RECENT ? context[kind - RECENT] : model.offset(decoder, kind, copied, context[0], 1);
      if (copied === 0 || (offset > 0 && !signed)) throw damaged(`the copy at position ${position} is out of range`);
      if (phrases !== undefined) phrases.copy(offset, copied);
      else {
        checkCopy(position, offset, copied, length);
        for (let at = position; at < position + copied; at++) known[at] = known[at + offset];
      }
      position += copied;
    }
    advanceContext(context, 0, 0, kind, offset);
  }
  decoder.finish();
  return phrases === undefined ? known : decodeAllowed(phrases.finish(), allowance);
}
