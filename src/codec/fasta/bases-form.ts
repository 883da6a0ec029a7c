/**
 * The bases of a FASTA file, in blocks that are decoded only when a read leads into them. A block is a row of pairs: some
 * explicit bases, and a copy. An index before the blocks has the bases, the phrases and the bytes of each.
 */
import { plainEntropy } from "../../measure/entropy.js";
import { CopyFollower } from "../../scheme/reader.js";
import { NO_SOURCE, type Scheme } from "../../scheme/scheme.js";
import { SortedLookup } from "../../support/sorted-lookup.js";
import type { Values } from "../../support/units.js";
import { ByteList, damaged } from "../codes/bit-io.js";
import { PRICE_UNIT, Pricer, RangeDecoder, RangeEncoder } from "../codes/range-coder.js";
import { checkCopy } from "../phrase-collector.js";
import { BlockModel, type RecordStarts, WAYS } from "./block-model.js";
import { VarintReader, VarintWriter } from "./varints.js";

/** A block ends at about this many bytes. Its model starts from nothing, so half of that would cost 1.5% of the size. */
const BLOCK_BYTES = 4096;
const LONGEST_RUN = 4 * BLOCK_BYTES;
/** A copy is kept if its bases would cost more than it does with these bits, which stand for cutting a run in two. */
const CUTTING_BITS = 4;
/** No file has a higher scheme, so a read that takes far more hops has met a cycle. */
export const MOST_HEIGHT = 2 ** 16;

/** For a classic scheme. A copy that would take more bits than its bases is spelled out, which only saves hops. */
export function encodeBases({ starts, sources, size }: Scheme, bases: Uint8Array, records: RecordStarts): Uint8Array {
  const [index, blocks, pricer] = [new VarintWriter(), [] as Uint8Array[], new Pricer()];
  // Text of one letter has an entropy of 0, and yet each explicit base takes time and memory.
  const basePrice = PRICE_UNIT * Math.max(1, plainEntropy(bases));
  for (let phrase = 0, position = 0; phrase < size; ) {
    const [model, encoder, first] = [new BlockModel(records), new RangeEncoder(), position];
    let phrases = 0;
    const codeCopy = (coder: Pricer | RangeEncoder, way: number): void => {
      model.source(coder, model.way(coder, way), starts[phrase], sources[phrase]);
      model.length(coder, way, starts[phrase + 1] - starts[phrase]);
    };
    /** Undefined if the phrase is better spelled out. */
    const cheapestWay = (): number | undefined => {
      let [cheapest, least] = [-1, basePrice * (starts[phrase + 1] - starts[phrase]) - PRICE_UNIT * CUTTING_BITS];
      for (let way = 0; way < WAYS && sources[phrase] !== NO_SOURCE; way++) {
        codeCopy(pricer, way);
        const price = pricer.take();
        if (price < least) [cheapest, least] = [way, price];
      }
      return cheapest < 0 ? undefined : cheapest;
    };
    for (let way: number | undefined = 0; way !== undefined && phrase < size && encoder.length < BLOCK_BYTES; ) {
      for (way = undefined; phrase < size && starts[phrase] - position < LONGEST_RUN; phrase++) {
        way = cheapestWay();
        if (way !== undefined) break;
      }
      phrases += Math.sign(model.run(encoder, starts[phrase] - position));
      for (; position < starts[phrase]; position++) model.base(encoder, bases[position]);
      if (way === undefined) break;
      codeCopy(encoder, way);
      phrases++;
      position = starts[++phrase];
    }
    blocks.push(encoder.finish());
    for (const number of [position - first, phrases, blocks[blocks.length - 1].length]) index.number(number);
  }
  const counted = new VarintWriter();
  counted.counted(index.view());
  return Buffer.concat([counted.view(), ...blocks]);
}

/** For each block and then for the end: its first base, its first phrase and its first byte. */
interface BlockIndex {
  bases: Int32Array;
  phrases: Int32Array;
  bytes: Int32Array;
}

function readIndex(payload: Uint8Array, length: number): BlockIndex {
  const reader = new VarintReader(payload);
  const entries = new VarintReader(reader.counted());
  const [bases, phrases, bytes] = [[0], [0], [reader.at]];
  for (let block = 0; entries.left > 0; block++) {
    const [width, count] = [entries.number(), entries.number()];
    if (count === 0 || count > width || width > length - bases[block])
      throw damaged("its blocks do not fit its length");
    bases.push(bases[block] + width);
    phrases.push(phrases[block] + count);
    reader.skip(entries.number());
    bytes.push(reader.at);
  }
  if (bases.at(-1) !== length || reader.left > 0) throw damaged("its blocks do not fit its length");
  return { bases: Int32Array.from(bases), phrases: Int32Array.from(phrases), bytes: Int32Array.from(bytes) };
}

/** Reads bases. A run of explicit ones is one phrase, whose source is the complement of their place in `explicit`. */
export class BasesSource extends CopyFollower {
  private readonly payload: Uint8Array;
  private readonly records: RecordStarts;
  private readonly index: BlockIndex;
  private readonly blocks: { byBase: SortedLookup; byPhrase: SortedLookup; isKnown: Uint8Array };
  private readonly explicit = new ByteList();

  /** `admit` is told the number of phrases. Only those that are decoded take memory. */
  constructor(payload: Uint8Array, records: RecordStarts, admit: (size: number) => void) {
    const length = records.starts[records.starts.length - 1];
    const index = readIndex(payload, length);
    const size = index.phrases[index.phrases.length - 1];
    admit(size);
    super({ model: "classic", length, starts: new Int32Array(size + 1), sources: new Int32Array(size) });
    this.payload = payload;
    this.records = records;
    this.index = index;
    const [byBase, byPhrase] = [new SortedLookup(index.bases, length), new SortedLookup(index.phrases, size)];
    this.blocks = { byBase, byPhrase, isKnown: new Uint8Array(index.bases.length) };
  }

  protected phraseAt(position: number): number {
    const block = this.blocks.byBase.lastUpTo(position);
    this.decode(block);
    let [low, high] = [this.index.phrases[block], this.index.phrases[block + 1]];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.starts[middle] <= position) low = middle;
      else high = middle;
    }
    return low;
  }

  protected phraseInSource(_copy: number, position: number): number {
    return this.phraseAt(position);
  }

  protected enter(phrase: number): void {
    if (this.sources[phrase] === 0) this.decode(this.blocks.byPhrase.lastUpTo(phrase));
  }

  protected spell(phrase: number, from: number, into: Values, target: number, most: number): number {
    const { bytes } = this.explicit;
    const count = Math.min(most, this.starts[phrase + 1] - from);
    const first = ~this.sources[phrase] + from - this.starts[phrase];
    for (let at = 0; at < count; at++) into[target + at] = bytes[first + at];
    return count;
  }

  protected lookForCycle(): void {
    throw damaged("its copies form a cycle");
  }

  private decode(block: number): void {
    if (this.blocks.isKnown[block] === 1) return;
    const { starts, sources, explicit } = this;
    const { bases, phrases, bytes } = this.index;
    const decoder = new RangeDecoder(this.payload.subarray(bytes[block], bytes[block + 1]));
    const model = new BlockModel(this.records);
    let [position, phrase] = [bases[block], phrases[block]];
    const add = (source: number, width: number): void => {
      if (width < 1 || width > bases[block + 1] - position || phrase === phrases[block + 1])
        throw damaged("its phrases do not fit its length");
      starts[phrase] = position;
      sources[phrase++] = source;
      position += width;
      starts[phrase] = position;
    };
    try {
      while (position < bases[block + 1]) {
        const run = model.run(decoder, 0);
        if (run !== 0) add(~explicit.length, run);
        for (let left = run; left > 0; left--) explicit.push(model.base(decoder, 0));
        if (position === bases[block + 1]) break;
        const way = model.way(decoder, 0);
        const source = model.source(decoder, way, position, 0);
        const copied = model.length(decoder, way, 0);
        checkCopy(position, source - position, copied, this.length);
        add(source, copied);
      }
      if (phrase < phrases[block + 1]) throw damaged("its phrases do not fit its length");
      decoder.finish();
    } catch (error) {
      // A later read must not take what is half decoded for known.
      sources.fill(0, phrases[block], phrase);
      starts[phrases[block + 1]] = bases[block + 1];
      throw error;
    }
    this.blocks.isKnown[block] = 1;
  }
}
