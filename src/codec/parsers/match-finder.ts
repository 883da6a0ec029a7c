import { Neighbours } from "../../suffix/neighbours.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { matchLength } from "../../support/match-length.js";

const SHORTEST = 2;
/** The latest position is kept for substrings of these lengths, which are too frequent to find it among their ranks. */
const HASHED_LENGTHS = [2, 3, 4, 6];
const HASH_BITS = 17;
/** How many neighbours in the suffix array are visited for one position. */
const [FEWEST_RANKS, MOST_RANKS] = [6, 1024];
/** The budget of such visits: a fixed amount that is spread over the text, and some more for each symbol. */
const FIXED_BUDGET = 4e7;
const BUDGET_PER_SYMBOL = 6;
/** A substring this frequent is left to the hashes. */
const MOST_SHORT_RANKS = 48;
const LONG = 24;

/** Finds earlier matches of a position, keeping a shorter one only if it is nearer. It looks harder in short texts. */
export class MatchFinder {
  readonly lengths = new Int32Array(MOST_RANKS + HASHED_LENGTHS.length);
  readonly distances = new Int32Array(this.lengths.length);
  count = 0;
  private readonly index: TextIndex<Uint8Array>;
  private readonly window: number;
  private readonly neighbours: Neighbours;
  /** For each hash, the latest position that had it, plus one. */
  private readonly latest = new Int32Array(HASHED_LENGTHS.length << HASH_BITS);
  private hashedUpTo = 0;
  private ranksVisited = 0;

  constructor(index: TextIndex<Uint8Array>, window: number) {
    this.index = index;
    this.window = window;
    this.neighbours = new Neighbours(index);
  }

  /** Lists the matches from the longest down. */
  find(position: number): void {
    const { neighbours, index } = this;
    this.count = 0;
    const allowed =
      (FIXED_BUDGET * (0.05 + position / index.length) + BUDGET_PER_SYMBOL * position - this.ranksVisited) / 1024;
    const most = Math.max(FEWEST_RANKS, Math.min(MOST_RANKS, allowed));
    let ranks = 0;
    for (neighbours.around(index.isa[position]); neighbours.shared >= SHORTEST && ranks < most; ranks++) {
      const { shared } = neighbours;
      if (shared < LONG && ranks >= MOST_SHORT_RANKS && this.count > 0) break;
      this.offer(shared, position - neighbours.take());
    }
    this.ranksVisited += ranks;
    for (let at = Math.max(this.hashedUpTo, position - LONG); at < position; at++) this.hash(at, false);
    this.hash(position, true);
    this.hashedUpTo = position + 1;
  }

  private hash(position: number, offering: boolean): void {
    const { text } = this.index;
    for (let kind = HASHED_LENGTHS.length - 1; kind >= 0; kind--) {
      const length = HASHED_LENGTHS[kind];
      if (position + length > text.length) continue;
      let hash = 0;
      for (let at = position; at < position + length; at++) hash = Math.imul(hash + text[at] + 1, 0x9e3779b1);
      const slot = (kind << HASH_BITS) + (hash >>> (32 - HASH_BITS));
      const source = this.latest[slot] - 1;
      this.latest[slot] = position + 1;
      if (!offering || source < 0 || source >= position) continue;
      const shared = matchLength(text, source, position, LONG);
      if (shared >= SHORTEST)
        this.offer(this.count > 0 ? Math.min(shared, this.lengths[this.count - 1]) : shared, position - source);
    }
  }

  /** Lengths never rise from one offer to the next, so only a nearer one is worth keeping. */
  private offer(length: number, distance: number): void {
    const { lengths, distances } = this;
    if (distance <= 0 || distance > this.window || (this.count > 0 && distance >= distances[this.count - 1])) return;
    if (this.count === 0 || length < lengths[this.count - 1]) this.count++;
    lengths[this.count - 1] = length;
    distances[this.count - 1] = distance;
  }
}
