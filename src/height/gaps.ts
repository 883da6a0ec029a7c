import type { HeightForest } from "../anneal/forests/height-forest.js";
import { ROOT } from "../anneal/forests/tiers.js";
import type { Copies } from "../scheme/copies.js";
import { CopyList } from "../scheme/copies.js";
import { hopsOut } from "../scheme/scheme.js";
import { Neighbours } from "../suffix/neighbours.js";
import type { TextIndex } from "../suffix/text-index.js";
import type { ShouldStop } from "../support/stop.js";

const GAPS = {
  /**
   * A greedy parse spends its hops at once, and all that follows has only the first few positions to copy from. So the
   * height that a phrase should keep to rises like this root of the share of the text that is parsed.
   */
  ramp: 4,
  /** A copy that is a hop too high for the ramp must be this many times as long. */
  penalty: 2.3,
  /** Sources that a phrase tries, and the parsed ones among those that it may look at. */
  sources: 48,
  looks: 64,
  /** Of the sources that share the most, so many are followed through the given copies to learn their height. */
  followed: 8,
};
/** Positions that may be compared for each one that is parsed, and at the outset. It keeps periodic texts from taking quadratic time. */
const WORK = { perPosition: 256, opening: 2 ** 24, freeTries: 4 };
/** A longer gap is put in order piece by piece. */
const PIECE = 4096;
const PHRASES_BETWEEN_POLLS = 1024;
const UNPARSED = -1;
/** A copy that is more hops too high for the ramp is worth nothing. */
const MOST_EXCESS = 64;

/** A stretch to parse. `room` is about how high its positions may be, given the copies that hang under them. */
interface Gap {
  start: number;
  end: number;
  room: number;
}

/** Copies for the gaps between the given ones, which the forest holds. The gaps that have the least room are parsed first. Once told to stop, it leaves the rest without any. */
export function parseGaps(
  index: TextIndex,
  forest: HeightForest,
  copies: Copies,
  tail: number,
  shouldStop: ShouldStop,
): Copies {
  const parser = new GapParser(index, forest, tail, shouldStop);
  // In the terminated model the position after a copy is explicit.
  for (const end of tail > 0 ? copies.ends : []) parser.depths[end] = 0;
  const gaps = gapsOf(forest, copies, index.length, tail);
  const lengthUpToRoom = new Map<number, number>();
  let total = 0;
  for (const { start, end, room } of gaps.sort((a, b) => a.room - b.room)) {
    total += end - start;
    lengthUpToRoom.set(room, total);
  }
  for (const gap of gaps) parser.parse(gap, lengthUpToRoom.get(gap.room) as number);
  return parser.finish();
}

function gapsOf(forest: HeightForest, { starts, ends }: Copies, length: number, tail: number): Gap[] {
  const gaps: Gap[] = [];
  for (let copy = 0; copy <= starts.length; copy++) {
    const end = copy < starts.length ? starts[copy] : length;
    for (let start = copy > 0 ? ends[copy - 1] + tail : 0; start < end; start += PIECE) {
      const to = Math.min(end, start + PIECE);
      let burden = 0;
      for (let at = start; at < to; at++) burden += forest.burdenOf(at);
      const room = Math.max(0, forest.limit - Math.round(burden / (to - start)));
      const last = gaps.at(-1);
      if (last?.end === start && last.room === room) last.end = to;
      else gaps.push({ start, end: to, room });
    }
  }
  return gaps;
}

class GapParser {
  /** The height of each position that is parsed, or that leads to one and has been asked about. */
  readonly depths: Int16Array | Int32Array;
  private readonly index: TextIndex;
  private readonly forest: HeightForest;
  private readonly tail: number;
  private readonly neighbours: Neighbours;
  private readonly found = new CopyList();
  /** What a length is worth, by the hops that it is too high for the ramp. */
  private readonly worth: Float64Array;
  private readonly shouldStop: ShouldStop;
  private hasStopped = false;
  private phrases = 0;
  private parsed = 0;
  private work = 0;
  /** The best copy so far for the phrase. */
  private score = 0;
  private length = 0;
  private offset = 0;
  private heightSum = 0;

  constructor(index: TextIndex, forest: HeightForest, tail: number, shouldStop: ShouldStop) {
    this.shouldStop = shouldStop;
    this.depths = new (forest.limit < 2 ** 15 ? Int16Array : Int32Array)(index.length + 1).fill(UNPARSED);
    this.index = index;
    this.forest = forest;
    this.tail = tail;
    this.neighbours = new Neighbours(index);
    this.worth = Float64Array.from({ length: MOST_EXCESS + 1 }, (_, excess) => GAPS.penalty ** -excess);
  }

  /** `total` is the length of all gaps that have no more room than this one. */
  parse({ start, end, room }: Gap, total: number): void {
    const { depths, tail, index } = this;
    const copyEnd = end === index.length ? end : end - tail;
    for (let at = start; at < end; ) {
      const ramp = Math.floor((room + 1) * (this.parsed / total) ** (1 / GAPS.ramp));
      if (this.phrases++ % PHRASES_BETWEEN_POLLS === 0) this.hasStopped ||= this.shouldStop();
      if (this.hasStopped) return;
      this.choose(at, copyEnd - at, ramp);
      const { length, offset } = this;
      for (let position = at; position < at + length; position++)
        depths[position] = 1 + this.depthOf(position + offset * hopsOut(position, at, at + length, offset));
      if (length > 0) this.found.add(at, at + length, offset);
      if (length === 0 || tail > 0) depths[at + length] = 0;
      this.parsed += Math.max(1, length + tail);
      at += Math.max(1, length + tail);
    }
  }

  finish(): Copies {
    return this.found.finishInOrder();
  }

  private choose(start: number, most: number, ramp: number): void {
    const { neighbours, index, tail, depths, worth } = this;
    this.score = 1;
    this.length = 0;
    neighbours.around(index.isa[start]);
    // In a run the nearest source is far away in the suffix array.
    if (start > 0 && index.text[start - 1] === index.text[start] && this.depthOf(start - 1) !== UNPARSED)
      this.consider(start, -1, Math.min(most, index.commonPrefix(index.isa[start], index.isa[start - 1])), ramp);
    const mostLooks = (GAPS.looks * index.length) / (this.parsed + 1);
    for (
      let tries = 0, looks = 0;
      Math.min(neighbours.shared, most) + tail >= this.score && neighbours.shared > 0;
      looks++
    ) {
      const isOverworked = this.work++ > WORK.opening + WORK.perPosition * this.parsed;
      if (tries >= (isOverworked ? WORK.freeTries : GAPS.sources) || looks > (isOverworked ? GAPS.sources : mostLooks))
        break;
      const shared = Math.min(neighbours.shared, most);
      const source = neighbours.take();
      if ((looks < GAPS.followed ? this.depthOf(source) : depths[source]) === UNPARSED) continue;
      // A better copy would have to reach at least this far.
      const last = source + Math.max(0, Math.ceil(this.score) - 1 - tail);
      const excess = Math.min(MOST_EXCESS, Math.max(0, depths[last] + 1 - ramp));
      if ((shared + tail) * worth[excess] < this.score) continue;
      this.consider(start, source - start, shared, ramp);
      tries++;
    }
  }

  /** Of equally good copies, the one with the lowest sources is kept. */
  private consider(start: number, offset: number, shared: number, ramp: number): void {
    const { forest, worth, tail } = this;
    for (let length = 1, excess = 0, heightSum = 0; length <= shared; length++) {
      const position = start + length - 1;
      const depth =
        1 +
        this.depthOf(
          offset < 0 ? position + offset * hopsOut(position, start, position + 1, offset) : position + offset,
        );
      if (depth === 1 + UNPARSED || depth + forest.burdenOf(position) > forest.limit) break;
      this.work++;
      heightSum += depth;
      excess = Math.max(excess, Math.min(MOST_EXCESS, depth - ramp));
      const score = (length + tail) * worth[excess];
      if (score > this.score || (score === this.score && this.length > 0 && heightSum < this.heightSum)) {
        this.score = score;
        this.length = length;
        this.offset = offset;
        this.heightSum = heightSum;
      } else if ((shared + tail) * worth[excess] < this.score) break;
    }
  }

  private depthOf(position: number): number {
    const { depths, forest } = this;
    if (depths[position] !== UNPARSED) return depths[position];
    let at = position;
    let hops = 0;
    for (; depths[at] === UNPARSED; at = forest.parentOf(at)) {
      if (forest.parentOf(at) === ROOT) return UNPARSED;
      hops += forest.hopsOf(at);
    }
    depths[position] = depths[at] + hops;
    return depths[position];
  }
}
