import type { Model } from "../../scheme/scheme.js";
import { tailOf } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { IntList } from "../../support/int-list.js";
import type { ShouldStop } from "../../support/stop.js";
import type { Phrase } from "./allowed-phrases.js";
import { ANY_SOURCE } from "./allowed-phrases.js";

/** A phrase with its value in a solution of the linear program. */
export interface ValuedPhrase extends Phrase {
  value: number;
}

const EPSILON = 1e-6;
const [OPEN, SAFE, IN_CUT] = [0, 1, 2];

/**
 * Finds sets that a solution fails to escape. Each position tries to send a unit of flow to explicit symbols. It can send
 * as much through a phrase as that phrase's value, to the same place in any source that it allows. Where the flow falls
 * short by `leastViolation`, the positions that it still reaches are such a set. For a solution of whole phrases, no set is missed.
 */
export function violatedSets(
  index: TextIndex,
  model: Model,
  phrases: ValuedPhrase[],
  leastViolation: number,
  shouldStop: ShouldStop,
): number[][] {
  const network = new Network(index, tailOf(model), phrases);
  const sets: number[][] = [];
  for (const position of network.byExplicitValue()) {
    if (network.states[position] !== OPEN) continue;
    if (shouldStop()) break;
    const set = network.trappedAround(position, leastViolation);
    if (set !== undefined) sets.push(set);
  }
  return sets;
}

/** An *outlet* is one position of one copied phrase. Those of position p are [firstOutlets[p], firstOutlets[p + 1]). */
class Network {
  readonly states: Uint8Array;
  private readonly sa: Int32Array;
  /** What each position can still send to an explicit symbol of its own, and each outlet to other occurrences. */
  private readonly explicit: Float64Array;
  private readonly room: Float64Array;
  private readonly firstOutlets: Int32Array;
  /** For each outlet: its position, its place in the phrase, and the ranks of the phrase's occurrences. */
  private readonly outlets: Int32Array;
  /** Outlets of one place in one substring lead to the same positions, and share a group. */
  private readonly groups: Int32Array;
  /** The flow of the present unit, by the position that it arrives at. */
  private readonly arrivals = new Map<number, { outlet: number; amount: number }[]>();
  /** For the search under way: when each position and group was seen, and how each position was reached. */
  private readonly seen: Int32Array;
  private readonly groupSeen: Int32Array;
  private readonly cameFrom: Int32Array;
  private readonly cameBy: Int32Array;
  /** The outlet whose flow was turned back on the way to a position, or -1. */
  private readonly turnedBack: Int32Array;
  private readonly queue = new IntList();
  private searches = 0;

  constructor(index: TextIndex, tail: number, phrases: ValuedPhrase[]) {
    const { length } = index;
    const copyEnd = ({ start, end }: ValuedPhrase): number => (end - start > 1 ? end - tail : start);
    this.sa = index.sa;
    this.states = new Uint8Array(length);
    this.explicit = new Float64Array(length + 1);
    const firsts = new Int32Array(length + 2);
    for (const phrase of phrases) {
      if (copyEnd(phrase) < phrase.end) this.explicit[phrase.end - 1] += phrase.value;
      for (let at = phrase.start; at < copyEnd(phrase); at++) firsts[at + 2]++;
    }
    for (let at = 0; at < length; at++) firsts[at + 2] += firsts[at + 1];
    this.room = new Float64Array(firsts[length + 1]);
    this.outlets = new Int32Array(4 * this.room.length);
    this.groups = new Int32Array(this.room.length);
    const firstGroups = new Map<number, number>();
    let groups = 0;
    for (const phrase of phrases) {
      const width = copyEnd(phrase) - phrase.start;
      if (width === 0) continue;
      const rank = index.isa[phrase.start + phrase.offset];
      const isOpen = phrase.offset === ANY_SOURCE;
      const [first, last] = isOpen ? [index.rangeStart(rank, width), index.rangeEnd(rank, width)] : [rank, rank + 1];
      const substring = (isOpen ? first : length + first) * (length + 1) + width;
      const group = firstGroups.get(substring) ?? groups;
      firstGroups.set(substring, group);
      if (group === groups) groups += width;
      for (let place = 0; place < width; place++) {
        const outlet = firsts[phrase.start + place + 1]++;
        this.room[outlet] = phrase.value;
        this.groups[outlet] = group + place;
        this.outlets[4 * outlet] = phrase.start + place;
        this.outlets[4 * outlet + 1] = place;
        this.outlets[4 * outlet + 2] = first;
        this.outlets[4 * outlet + 3] = last;
      }
    }
    this.firstOutlets = firsts;
    this.groupSeen = new Int32Array(groups);
    [this.seen, this.cameFrom, this.cameBy, this.turnedBack] = Array.from({ length: 4 }, () => new Int32Array(length));
  }

  /** Positions near explicit symbols come first: each that is found safe shortens the ways of the others. */
  byExplicitValue(): number[] {
    return [...this.states.keys()].sort((a, b) => this.explicit[b] - this.explicit[a]);
  }

  /** Undefined if a whole unit gets away, which makes the position a sink for all later ones. */
  trappedAround(position: number, leastViolation: number): number[] | undefined {
    const undo: (() => void)[] = [];
    let missing = 1;
    for (let sink = 0; missing > leastViolation && sink >= 0; ) {
      sink = this.findSink(position);
      if (sink >= 0) missing -= this.augment(position, sink, missing, undo);
    }
    for (const step of undo.reverse()) step();
    this.arrivals.clear();
    if (missing <= leastViolation) {
      this.states[position] = SAFE;
      return undefined;
    }
    const set = [...this.queue.toArray().sort()];
    for (const member of set) this.states[member] = IN_CUT;
    return set;
  }

  /** A breadth-first search of what is left of the network. Returns -1 if it finds no sink, with all that it reached in the queue. */
  private findSink(origin: number): number {
    const { queue, firstOutlets, room } = this;
    this.searches++;
    queue.length = 0;
    if (this.reach(origin, -1, -1, -1)) return origin;
    for (let next = 0; next < queue.length; next++) {
      const at = queue.items[next];
      for (let outlet = firstOutlets[at]; outlet < firstOutlets[at + 1]; outlet++) {
        if (room[outlet] > EPSILON && this.spread(at, outlet, -1)) return queue.pop();
      }
      // Flow that arrives here can be sent back, or to another occurrence.
      for (const { outlet, amount } of this.arrivals.get(at) ?? []) {
        if (amount <= EPSILON) continue;
        if (this.reach(this.outlets[4 * outlet], at, -1, outlet) || this.spread(at, outlet, outlet)) return queue.pop();
      }
    }
    return -1;
  }

  /** Reaches the positions that an outlet leads to, and says whether the last of them is a sink. */
  private spread(from: number, outlet: number, turnedBack: number): boolean {
    const { outlets, sa } = this;
    if (this.groupSeen[this.groups[outlet]] === this.searches) return false;
    this.groupSeen[this.groups[outlet]] = this.searches;
    for (let rank = outlets[4 * outlet + 2]; rank < outlets[4 * outlet + 3]; rank++) {
      const target = sa[rank] + outlets[4 * outlet + 1];
      if (this.reach(target, from, outlet, turnedBack)) return true;
    }
    return false;
  }

  private reach(position: number, from: number, by: number, turnedBack: number): boolean {
    if (this.seen[position] === this.searches) return false;
    this.seen[position] = this.searches;
    this.cameFrom[position] = from;
    this.cameBy[position] = by;
    this.turnedBack[position] = turnedBack;
    this.queue.push(position);
    return this.states[position] === SAFE || this.explicit[position] > EPSILON;
  }

  /** Sends as much as fits along the way that was found, and returns that amount. */
  private augment(origin: number, sink: number, most: number, undo: (() => void)[]): number {
    const { room, explicit, cameFrom, cameBy, turnedBack } = this;
    const isSafe = this.states[sink] === SAFE;
    let amount = isSafe ? most : Math.min(most, explicit[sink]);
    for (let at = sink; at !== origin; at = cameFrom[at]) {
      amount = Math.min(
        amount,
        turnedBack[at] < 0 ? room[cameBy[at]] : this.arrival(cameFrom[at], turnedBack[at]).amount,
      );
    }
    const take = (values: Float64Array, at: number, taken: number): void => {
      const before = values[at];
      values[at] -= taken;
      undo.push(() => {
        values[at] = before;
      });
    };
    if (!isSafe) take(explicit, sink, amount);
    for (let at = sink; at !== origin; at = cameFrom[at]) {
      if (turnedBack[at] >= 0) {
        this.arrival(cameFrom[at], turnedBack[at]).amount -= amount;
        take(room, turnedBack[at], -amount);
      }
      if (cameBy[at] < 0) continue;
      this.arrival(at, cameBy[at]).amount += amount;
      take(room, cameBy[at], amount);
    }
    return amount;
  }

  private arrival(position: number, outlet: number): { amount: number } {
    const list = this.arrivals.get(position) ?? [];
    this.arrivals.set(position, list);
    return list.find((each) => each.outlet === outlet) ?? list[list.push({ outlet, amount: 0 }) - 1];
  }
}
