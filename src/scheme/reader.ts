import { IntList } from "../support/int-list.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import type { Values } from "../support/units.js";
import { hasCycle, pairingsOf } from "./pairings.js";
import type { Scheme } from "./scheme.js";
import { hopsOut, tailOf } from "./scheme.js";
import { invalidScheme } from "./validate.js";

/** What a reader reads from. */
export interface SymbolSource {
  readonly length: number;
  /** Fills `into` with the symbols from `from` on, which lie within the text. */
  read(from: number, into: Values): void;
}

/** The entries of a task: where its bytes go, how many they are, where they come from, the state of Brent's test, and their first phrase. */
const TASK_WIDTH = 6;
/** In place of a source: repeat the bytes before the target, with the period that stands in place of the hops. */
const REPEAT = -1;
/** So far into a source, the phrases are gone through one by one. */
const NEAR = 32;
/** A cycle of a few long phrases can be as long as the text. After so many hops of one range it is looked for directly. */
const SUSPICIOUS = { hops: 2 ** 20, looks: 2 ** 26 };

/** Reads ranges of a text by following its copies. A subclass knows the phrases, or finds them as they are needed. */
export abstract class CopyFollower implements SymbolSource {
  readonly length: number;
  /** A phrase with a source below 0 is explicit. */
  protected readonly starts: Int32Array;
  protected readonly sources: Int32Array;
  private readonly tail: number;
  private readonly tasks = new IntList();

  constructor({ length, starts, sources, model }: Pick<Scheme, "length" | "starts" | "sources" | "model">) {
    this.length = length;
    this.starts = starts;
    this.sources = sources;
    this.tail = tailOf(model);
  }

  /** The phrase that holds a position. */
  protected abstract phraseAt(position: number): number;
  /** The same, for a position in the source of a copy. */
  protected abstract phraseInSource(copy: number, position: number): number;
  /** Makes sure that the phrase is known, though none of its positions has been asked about. */
  protected abstract enter(phrase: number): void;
  /** Writes up to `most` explicit symbols of a phrase, from the position `from` on, and returns how many. */
  protected abstract spell(phrase: number, from: number, into: Values, target: number, most: number): number;
  /** One range has taken very many hops. Throws if the copies form a cycle. */
  protected abstract lookForCycle(): void;

  /** Whole ranges are followed, and split where a phrase ends. `into` is filled from left to right. */
  read(first: number, into: Values): void {
    const { tasks } = this;
    tasks.length = 0;
    if (into.length > 0) this.defer(0, into.length, first, 0, first, this.phraseAt(first));
    while (tasks.length > 0) {
      tasks.length -= TASK_WIDTH;
      const { items, length: at } = tasks;
      if (items[at + 2] === REPEAT) repeat(into, items[at], items[at + 1], items[at + 3]);
      else this.follow(first, into, at);
    }
  }

  /** Does the front of the task at `at`, and defers the rest. */
  private follow(first: number, into: Values, at: number): void {
    const { starts, sources, tail } = this;
    const { items } = this.tasks;
    let target = items[at];
    let count = items[at + 1];
    let from = items[at + 2];
    let hops = items[at + 3];
    let landmark = items[at + 4];
    for (let phrase = items[at + 5]; ; ) {
      this.enter(phrase);
      const start = starts[phrase];
      const end = sources[phrase] < 0 ? start : starts[phrase + 1] - tail;
      if (from >= end) {
        const spelled = this.spell(phrase++, from, into, target, count);
        if (spelled === count) return;
        target += spelled;
        count -= spelled;
        from += spelled;
        landmark += spelled;
        continue;
      }
      const offset = sources[phrase] - start;
      if (offset === 0) throw onCycle(from);
      const parent = from + offset * hopsOut(from, start, end, offset);
      const inCopy = Math.min(count, end - from);
      const period = Math.abs(offset);
      // Of a copy that overlaps its source one period is read, in up to two pieces, and then repeated.
      const piece = Math.min(inCopy, (offset < 0 ? start : end + offset) - parent);
      const read = Math.min(inCopy, period);
      if (count > inCopy)
        this.defer(target + inCopy, count - inCopy, from + inCopy, hops, landmark + inCopy, phrase + 1 - tail);
      if (inCopy > read) this.defer(target + read, inCopy - read, REPEAT, period, 0, 0);
      if (read > piece) this.defer(target + piece, read - piece, from + piece, hops, landmark + piece, phrase);
      count = piece;
      from = parent;
      if (from >= first && from + count <= first + target) {
        into.copyWithin(target, from - first, from - first + count);
        return;
      }
      // Brent's test: on a cycle, the walk comes back to a landmark that moves ever more rarely.
      if (from === landmark) throw onCycle(from);
      if ((++hops & (hops - 1)) === 0) landmark = from;
      if (hops === SUSPICIOUS.hops) this.lookForCycle();
      phrase = this.phraseInSource(phrase, from);
    }
  }

  private defer(target: number, count: number, from: number, hops: number, landmark: number, phrase: number): void {
    const { tasks } = this;
    tasks.push(target);
    tasks.push(count);
    tasks.push(from);
    tasks.push(hops);
    tasks.push(landmark);
    tasks.push(phrase);
  }
}

/** Reads ranges of a scheme's text. It holds nothing for a position, only for each phrase. */
export class SchemeSource extends CopyFollower {
  private readonly scheme: Scheme;
  private readonly phrases: SortedLookup;
  /** For each copy, the phrase in which its source begins, once that has been asked for. */
  private readonly holders: Int32Array;
  private isCleared = false;

  /** The scheme's ranges must have been checked. */
  constructor(scheme: Scheme) {
    super(scheme);
    this.scheme = scheme;
    this.holders = new Int32Array(scheme.size);
    this.phrases = new SortedLookup(scheme.starts, scheme.length + 1);
  }

  protected phraseAt(position: number): number {
    return this.phrases.lastUpTo(position);
  }

  protected enter(): void {
    // All phrases are known.
  }

  protected spell(phrase: number, _from: number, into: Values, target: number): number {
    into[target] = this.scheme.symbols[phrase];
    return 1;
  }

  /** Phrases crowd in a few places, where a search from scratch is slow. */
  protected phraseInSource(copy: number, position: number): number {
    const { starts, sources } = this.scheme;
    if (position - sources[copy] > NEAR) return this.phrases.lastUpTo(position);
    this.holders[copy] ||= this.phrases.lastUpTo(sources[copy]);
    let phrase = this.holders[copy];
    while (starts[phrase + 1] <= position) phrase++;
    return phrase;
  }

  protected lookForCycle(): void {
    if (!this.isCleared && hasCycle(pairingsOf(this.scheme), SUSPICIOUS.looks))
      throw invalidScheme("the scheme cannot be read: its copies form a cycle");
    this.isCleared = true;
  }
}

function onCycle(position: number): Error {
  return invalidScheme(`the scheme cannot be read: position ${position} lies on a cycle of copies`);
}

function repeat(bytes: Values, target: number, count: number, period: number): void {
  for (let done = 0; done < count; ) {
    const more = Math.min(count - done, period + done);
    bytes.copyWithin(target + done, target - period, target - period + more);
    done += more;
  }
}

export function bytesSource(text: Uint8Array): SymbolSource {
  return { length: text.length, read: (from, into) => into.set(text.subarray(from, from + into.length)) };
}

/** The texts in a row. */
export function joinedSource(parts: SymbolSource[]): SymbolSource {
  if (parts.length === 1) return parts[0];
  const read = (from: number, into: Values): void => {
    let base = 0;
    for (const part of parts) {
      const [low, high] = [Math.max(from, base), Math.min(from + into.length, base + part.length)];
      if (low < high) part.read(low - base, into.subarray(low - from, high - from));
      base += part.length;
    }
  };
  return { length: parts.reduce((sum, { length }) => sum + length, 0), read };
}
