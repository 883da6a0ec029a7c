import type { KernelHops } from "../../kernel/hops.js";
import { MOST_HOPS } from "../../kernel/hops.js";
import type { Images } from "../../kernel/images.js";
import type { Scheme } from "../../scheme/scheme.js";
import { copyLength, hopsOut } from "../../scheme/scheme.js";
import { highestBit } from "../../support/bits.js";
import { IntList } from "../../support/int-list.js";
import type { Random } from "../../support/random.js";
import { MOVE_CONSTANTS } from "../constants.js";
import type { Forest } from "./forest.js";
import { NO_VICTIM } from "./forest.js";
import { ROOT, tierCount } from "./tiers.js";

/** What a forest under a limit is made for. */
export interface HeightLimit {
  maxHeight: number;
  /** On a kernel. */
  hops?: KernelHops;
}

/** A node's entries. Its children are a doubly linked list, and the last of them is the one before the first. */
const [PARENT, COUNTS, FIRST_CHILD, NEXT, PREVIOUS, WIDTH] = [0, 1, 2, 3, 4, 5];
/** No text is long enough for a greater height. */
const HIGHEST = 2 ** 31 - 3;
const NONE = -1;
/** Children that give no more burden than this come last, so that the thousands which a run has are never gone through. */
const LIGHT = 1;

/**
 * The forest under a limit on the height. A position hangs under the first one outside its own copy, and its *burden*
 * is the most hops that lead from below to it. Burdens rise along every path, and none is above the limit. So one walk
 * up from a source, which ends where a burden is great enough already, tests for both a cycle and too great a height.
 */
export class HeightForest implements Forest {
  /** It may be lowered for a while, to no less than the greatest burden. */
  limit: number;
  private readonly nodes: Int32Array;
  private readonly images: Images;
  private readonly hops: KernelHops | undefined;
  /** COUNTS holds a node's burden in as many low bits as the limit needs, and the hops of its link in the others. */
  private readonly burdenBits: number;
  private readonly burdenMask: number;
  /** A link of more hops is refused. Only under a limit above 65,534 can one of those keep it. */
  private readonly mostHops: number;
  /** The parents that cuts have removed. */
  private readonly journal = new IntList();
  /** The link that was refused last. */
  private refusedParent = 0;
  private refusedBurden = 0;
  private wasCycle = false;

  /** All positions are roots. */
  constructor(length: number, images: Images, { maxHeight, hops }: HeightLimit) {
    this.limit = Math.min(maxHeight, HIGHEST);
    this.burdenBits = Math.max(16, highestBit(this.limit + 1) + 1);
    this.burdenMask = 2 ** this.burdenBits - 1;
    this.mostHops = Math.min(MOST_HOPS, 2 ** (32 - this.burdenBits) - 1);
    this.images = images;
    this.hops = hops;
    this.nodes = new Int32Array(WIDTH * tierCount(length)).fill(NONE);
    for (let position = 0; position < tierCount(length); position++)
      this.nodes[WIDTH * position + COUNTS] = this.baseOf(position);
  }

  /** Throws if the scheme does not keep the limit. */
  static of(scheme: Scheme, images: Images, limit: HeightLimit): HeightForest {
    const forest = new HeightForest(scheme.length, images, limit);
    // Most copies have their sources to the left, where burdens then have to rise only once.
    for (let phrase = scheme.size - 1; phrase >= 0; phrase--) {
      const start = scheme.starts[phrase];
      const end = start + copyLength(scheme, phrase);
      if (forest.linkEach(start, end, scheme.sources[phrase] - start) < end)
        throw new Error(`phrase ${phrase} does not keep the height of ${forest.limit}`);
    }
    return forest;
  }

  burdenOf(position: number): number {
    return this.nodes[WIDTH * position + COUNTS] & this.burdenMask;
  }

  /** ROOT for a root. */
  parentOf(position: number): number {
    return this.nodes[WIDTH * position + PARENT];
  }

  hopsOf(position: number): number {
    return this.nodes[WIDTH * position + COUNTS] >>> this.burdenBits;
  }

  /** [from, to) counts as one copy. Most links that fail are refused before any of them is made. */
  link(from: number, to: number, offset: number): number {
    const stuck = this.firstRefused(from, to, offset);
    return stuck < to ? stuck : this.linkEach(from, to, offset);
  }

  /** The first position that could not be linked even by itself, or `to`. */
  firstRefused(from: number, to: number, offset: number): number {
    let position = from;
    while (position < to && this.admits(position, this.target(position, from, to, offset), position + offset))
      position++;
    return position;
  }

  /** Links the positions in order for as long as they can be. */
  linkEach(from: number, to: number, offset: number): number {
    for (let position = from; position < to; position++) {
      const parent = this.target(position, from, to, offset);
      if (!this.admits(position, parent, position + offset)) return position;
      this.hang(position, parent, this.hopsTo(position + offset));
    }
    return to;
  }

  cut(from: number, to: number): void {
    const { nodes, journal } = this;
    for (let position = from; position < to; position++) {
      const node = WIDTH * position;
      const parent = nodes[node + PARENT];
      if (parent === ROOT) continue;
      journal.push(parent);
      this.unlist(position, parent);
      nodes[node + PARENT] = ROOT;
      this.relieve(parent, this.burdenOf(position) + this.hopsOf(position));
    }
  }

  mark(): number {
    return this.journal.length;
  }

  restore(from: number, to: number, offset: number, mark: number): void {
    const { items } = this.journal;
    for (let position = from; position < to; position++)
      this.hang(position, items[mark - (to - position)], this.hopsTo(position + offset));
  }

  settle(): void {
    this.journal.length = 0;
  }

  stemsFrom(position: number, root: number): boolean {
    return !this.admits(root, position, position);
  }

  /**
   * A position whose cut would help the link that was refused last. If the burden of `root` is in the way, that is a child
   * of it, which can mostly find another source. Otherwise it is on the path, near enough for the cut to be enough.
   */
  drawOnPath(_position: number, root: number, random: Random): number {
    const child = this.wasCycle || this.burdenOf(root) === 0 ? NO_VICTIM : this.heaviestChild(root);
    if (child !== NO_VICTIM) return child;
    let count = 0;
    for (let at = this.refusedParent, burden = this.refusedBurden; at !== root && burden <= this.limit; count++) {
      if (this.parentOf(at) === ROOT) break;
      burden += this.hopsOf(at);
      at = this.parentOf(at);
    }
    if (count === 0) return NO_VICTIM;
    let drawn = this.refusedParent;
    for (let left = random.below(count); left > 0; left--) drawn = this.parentOf(drawn);
    return drawn;
  }

  /** The last of the children that give a position its burden, unless they are many or an interior does too. */
  private heaviestChild(position: number): number {
    const { nodes } = this;
    const burden = this.burdenOf(position);
    if (this.baseOf(position) === burden) return NO_VICTIM;
    let heaviest = NO_VICTIM;
    let count = 0;
    for (let child = nodes[WIDTH * position + FIRST_CHILD]; child !== NONE; child = nodes[WIDTH * child + NEXT]) {
      const given = this.burdenOf(child) + this.hopsOf(child);
      if (given < burden && given <= LIGHT) break;
      if (given < burden) continue;
      if (++count > MOVE_CONSTANTS.mostShed) return NO_VICTIM;
      heaviest = Math.max(heaviest, child);
    }
    return heaviest;
  }

  private target(position: number, from: number, to: number, offset: number): number {
    const source = position + offset;
    if (source >= this.images.first) return this.images.parentFor(source);
    return source < from || source >= to ? source : position + offset * hopsOut(position, from, to, offset);
  }

  /** An interior's own symbol stands for positions that are counted where they lead to. */
  private hopsTo(source: number): number {
    const { first } = this.images;
    if (source < first) return 1;
    if (this.images.parentFor(source) === first - 1) return 0;
    const hops = 1 + (this.hops as KernelHops).through[source - first];
    return hops <= this.mostHops ? hops : this.burdenMask + 1;
  }

  /** The burden that a kernel's interiors give a position. */
  private baseOf(position: number): number {
    const { hops } = this;
    return hops !== undefined && position < hops.below.length ? hops.below[position] : 0;
  }

  private admits(child: number, parent: number, source: number): boolean {
    const { nodes, limit, burdenBits, burdenMask } = this;
    const wanted = this.burdenOf(child) + this.hopsTo(source);
    for (let at = parent, burden = wanted; at !== ROOT; at = nodes[WIDTH * at + PARENT]) {
      const counts = nodes[WIDTH * at + COUNTS];
      if ((counts & burdenMask) >= burden) return true;
      if (at === child || burden > limit) {
        this.refusedParent = parent;
        this.refusedBurden = wanted;
        this.wasCycle = at === child;
        return false;
      }
      burden += counts >>> burdenBits;
    }
    return true;
  }

  private hang(child: number, parent: number, hops: number): void {
    const { nodes } = this;
    const node = WIDTH * child;
    nodes[node + PARENT] = parent;
    nodes[node + COUNTS] = this.burdenOf(child) | (hops << this.burdenBits);
    this.list(child, parent);
    for (let at = parent, burden = this.burdenOf(child) + hops; at !== ROOT; at = nodes[WIDTH * at + PARENT]) {
      if (this.burdenOf(at) >= burden) return;
      this.setBurden(at, burden);
      burden += this.hopsOf(at);
    }
  }

  /** Lowers the burdens from `start` up, after a child that gave it `lost` has gone. */
  private relieve(start: number, lost: number): void {
    const { nodes } = this;
    for (let at = start, before = lost; at !== ROOT; at = nodes[WIDTH * at + PARENT]) {
      if (this.burdenOf(at) > before) return;
      let burden = this.baseOf(at);
      for (let child = nodes[WIDTH * at + FIRST_CHILD]; child !== NONE && burden < before; ) {
        const given = this.burdenOf(child) + this.hopsOf(child);
        burden = Math.max(burden, given);
        child = given > LIGHT ? nodes[WIDTH * child + NEXT] : NONE;
      }
      if (burden === before) return;
      this.setBurden(at, burden);
      before += this.hopsOf(at);
    }
  }

  private setBurden(position: number, burden: number): void {
    const { nodes, burdenMask } = this;
    const counts = nodes[WIDTH * position + COUNTS];
    const parent = nodes[WIDTH * position + PARENT];
    nodes[WIDTH * position + COUNTS] = (counts & ~burdenMask) | burden;
    if (parent === ROOT || (burden > 0 && (counts & burdenMask) > 0)) return;
    this.unlist(position, parent);
    this.list(position, parent);
  }

  private list(child: number, parent: number): void {
    const { nodes } = this;
    const node = WIDTH * child;
    const first = nodes[WIDTH * parent + FIRST_CHILD];
    const last = first === NONE ? child : nodes[WIDTH * first + PREVIOUS];
    const isFirst = first === NONE || this.burdenOf(child) + this.hopsOf(child) > LIGHT;
    nodes[node + PREVIOUS] = last;
    nodes[node + NEXT] = isFirst ? first : NONE;
    nodes[isFirst ? WIDTH * parent + FIRST_CHILD : WIDTH * last + NEXT] = child;
    if (first !== NONE) nodes[WIDTH * first + PREVIOUS] = child;
  }

  private unlist(child: number, parent: number): void {
    const { nodes } = this;
    const first = nodes[WIDTH * parent + FIRST_CHILD];
    const next = nodes[WIDTH * child + NEXT];
    const previous = nodes[WIDTH * child + PREVIOUS];
    nodes[child === first ? WIDTH * parent + FIRST_CHILD : WIDTH * previous + NEXT] = next;
    nodes[WIDTH * (next === NONE ? first : next) + PREVIOUS] = previous;
  }
}
