import { WINDOW } from "../kernel/chunks.js";
import { SHORTEST_COPY } from "../kernel/find-copies.js";
import type { Copies } from "../scheme/copies.js";
import { CopyList } from "../scheme/copies.js";
import { LongMatches } from "../support/long-matches.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import type { Symbols } from "../support/symbols.js";
import type { ChunkGroups } from "./chunk-groups.js";
import { BORDER } from "./chunk-groups.js";
import type { Block } from "./layers.js";

/** Layers are counted in a byte. */
export const MOST_LAYERS = 250;
/** Positions that share a count of hops, as a shift. The count is the greatest among them. */
const CELL = 4;
/** Of a chunk's group: the members that are looked at on each side, the usable ones that are tried, and the first ones. */
const MOST = { looks: 2048, tries: 400, firsts: 8 };
/** A stretch that repeats itself so many times is left to the kernel, where one copy with one hop can cover it. */
const LEAST_PERIODS = 4;
/** Every so many chunks are listed for finding the first one of a block. */
const SKIP = 64;
const FIRST_STRIDE = 128;
/** A shorter run is copied like any other stretch. */
const LEAST_RUN = 256;

/**
 * Long copies, such that no position of a block passes more of them than its layer says. The blocks are parsed by
 * rising layer, each greedily against all that is parsed already and has a hop to spare. No copy overlaps its source.
 */
export function layeredCopies(text: Symbols, groups: ChunkGroups, blocks: Block[]): Copies {
  const parser = new LayerParser(text, groups, blocks);
  for (const block of [...blocks.keys()].sort((a, b) => blocks[a].layer - blocks[b].layer)) parser.parse(block);
  const all = new CopyList();
  for (const list of parser.lists) if (list !== undefined) all.addAll(list);
  return all.finish();
}

class LayerParser {
  /** By block, from when its parse begins. */
  readonly lists: (CopyList | undefined)[];
  private readonly text: Symbols;
  private readonly groups: ChunkGroups;
  private readonly blocks: Block[];
  private readonly byStart: SortedLookup;
  private readonly byEnd: SortedLookup;
  private readonly matches: LongMatches;
  private readonly hops: Uint8Array;
  /** The block that is being parsed, and the end of its last copy. */
  private block: Block;
  private covered = 0;
  /** The best copy so far through the position `at`: the one that reaches farthest back, and then farthest on. */
  private at = 0;
  private start = 0;
  private end = 0;
  private offset = 0;

  constructor(text: Symbols, groups: ChunkGroups, blocks: Block[]) {
    this.lists = blocks.map(() => undefined);
    this.text = text;
    this.groups = groups;
    this.blocks = blocks;
    this.byStart = new SortedLookup(
      Int32Array.from(blocks, ({ start }) => start),
      text.length,
    );
    this.byEnd = new SortedLookup(
      groups.ends.filter((_, chunk) => chunk % SKIP === 0),
      text.length,
    );
    this.matches = new LongMatches(text);
    this.hops = new Uint8Array((text.length >> CELL) + 1);
    this.block = blocks[0];
  }

  parse(index: number): void {
    const { ends } = this.groups;
    const list = new CopyList();
    this.lists[index] = list;
    this.block = this.blocks[index];
    this.covered = this.block.start;
    if (this.block.layer === 0) return;
    let lastOffset = 0;
    for (
      let chunk = SKIP * Math.max(0, this.byEnd.lastUpTo(this.covered));
      chunk < ends.length && ends[chunk] <= this.block.end;
      chunk++
    ) {
      if (ends[chunk] - WINDOW < this.covered) continue;
      this.at = this.start = this.end = ends[chunk];
      // After a changed letter a copy mostly goes on at the same offset.
      if (lastOffset !== 0) this.consider(lastOffset);
      this.considerGroup(chunk);
      const runEnd = this.endOfRun(chunk);
      if (runEnd > this.end) this.covered = runEnd;
      else if (this.end - this.start >= SHORTEST_COPY) {
        this.take(list);
        lastOffset = this.offset;
      }
    }
  }

  /** The nearest first, since the neighbours of a revision are most like it. */
  private considerGroup(chunk: number): void {
    const { slots, firstSlots, members } = this.groups;
    let [low, high] = [slots[chunk] - 1, slots[chunk] + 1];
    for (let looks = 0, tries = 0; looks < MOST.looks && tries < MOST.tries; looks++) {
      if (members[low] !== BORDER) tries += this.considerMember(members[low--]);
      else if (members[high] === BORDER) break;
      if (members[high] !== BORDER) tries += this.considerMember(members[high++]);
    }
    if (members[low] === BORDER) return;
    // In a sparse text every chunk is frequent, and the far sources are found only by way of the near ones.
    for (let slot = firstSlots[chunk]; slot < Math.min(low, firstSlots[chunk] + MOST.firsts); slot++)
      this.considerMember(members[slot]);
    for (let slot = slots[chunk] - 1; slot > Math.max(low, slots[chunk] - MOST.firsts); slot--) {
      for (let source = members[slot], further = 1; further !== 0; source += further) {
        this.considerMember(source);
        further = this.lists[this.byStart.lastUpTo(source - 1)]?.offsetAt(source - 1) ?? 0;
      }
    }
  }

  /** Returns 1 if it lies in what has been parsed. */
  private considerMember(source: number): number {
    if (!this.isParsed(source - 1)) return 0;
    this.consider(source - this.at);
    return 1;
  }

  private isParsed(position: number): boolean {
    if (position >= this.at && position < this.block.end) return false;
    return this.lists[this.byStart.lastUpTo(position)] !== undefined;
  }

  private consider(offset: number): void {
    const { at, start, end, covered } = this;
    const mayGoBack = start > covered && this.isUsable(start - 1, offset);
    if (!mayGoBack && (end === this.block.end || !this.isUsable(end, offset))) return;
    const back = this.extent(offset, -1, Math.min(at - covered, Math.abs(offset)));
    if (at - back > start || back < WINDOW / 2) return;
    const to = at + this.extent(offset, 1, Math.min(this.block.end - at, Math.abs(offset) - back));
    if (at - back === start && to <= end) return;
    this.start = at - back;
    this.end = to;
    this.offset = offset;
  }

  private isUsable(position: number, offset: number): boolean {
    const { text } = this;
    const source = position + offset;
    return (
      source >= 0 &&
      source < text.length &&
      text[position] === text[source] &&
      this.hops[source >> CELL] < this.block.layer
    );
  }

  /** How far a copy can go from `at`, in steps of 1 or −1. It looks ever further, since either the match or the hops may end soon. */
  private extent(offset: number, step: number, most: number): number {
    for (let done = 0, stride = FIRST_STRIDE; ; stride *= 2) {
      const from = this.at + step * done;
      const wanted = Math.min(stride, most - done);
      const matched = this.matches[step < 0 ? "backwards" : "forwards"](from, from + offset, wanted);
      const more = this.usable(from + offset + Math.min(0, step), step, matched);
      done += more;
      if (more < stride) return done;
    }
  }

  /** How many of `most` positions, from `from` on in steps of 1 or −1, are parsed and have a hop to spare. */
  private usable(from: number, step: number, most: number): number {
    const { hops, blocks } = this;
    let room = 0;
    while (room < most && this.isParsed(from + step * room)) {
      const block = blocks[this.byStart.lastUpTo(from + step * room)];
      room = step < 0 ? from + 1 - block.start : (block === this.block ? this.at : block.end) - from;
    }
    room = Math.min(room, most);
    const last = (from + step * (room - 1)) >> CELL;
    for (let cell = from >> CELL; room > 0 && step * (last - cell) >= 0; cell += step) {
      if (hops[cell] >= this.block.layer)
        return Math.max(0, step < 0 ? from + 1 - ((cell + 1) << CELL) : (cell << CELL) - from);
    }
    return room;
  }

  /** Where the text stops repeating with the period of the last chunk like this one; 0 unless it does so often. */
  private endOfRun(chunk: number): number {
    const { at, matches } = this;
    const previous = this.groups.members[this.groups.slots[chunk] - 1];
    if (previous === BORDER || previous < this.block.start || LEAST_PERIODS * (at - previous) > this.block.end - at)
      return 0;
    const length = matches.forwards(at, previous, this.block.end - at);
    return length >= Math.max(LEAST_RUN, LEAST_PERIODS * (at - previous)) ? at + length : 0;
  }

  /** A source that lies inside one copy gives way to the source of that, which saves a hop. */
  private take(list: CopyList): void {
    const { start, end, hops } = this;
    for (;;) {
      const source = start + this.offset;
      const further = this.lists[this.byStart.lastUpTo(source)]?.offsetOver(source, end + this.offset) ?? 0;
      if (further === 0) break;
      this.offset += further;
    }
    const { offset } = this;
    for (let cell = start >> CELL; cell <= (end - 1) >> CELL; cell++) {
      const [first, last] = [Math.max(start, cell << CELL), Math.min(end, (cell + 1) << CELL) - 1];
      const inherited = Math.max(hops[(first + offset) >> CELL], hops[(last + offset) >> CELL]);
      hops[cell] = Math.max(hops[cell], Math.min(this.block.layer, inherited + 1));
    }
    list.add(start, end, offset);
    this.covered = end;
  }
}
