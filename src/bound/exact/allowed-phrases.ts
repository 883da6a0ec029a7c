import type { Model } from "../../scheme/scheme.js";
import { tailOf } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";

/** A phrase [start, end). With an offset it copies from that far away; with ANY_SOURCE, from whichever occurrence suits a cut. */
export interface Phrase {
  start: number;
  end: number;
  offset: number;
}

export const ANY_SOURCE = 0;

/** A decision of the branching: one phrase holds all of [from, to), or none does. */
interface StretchRule {
  from: number;
  to: number;
  isHeld: boolean;
}

/** A decision of the branching: if `position` is copied, then from `source`; or then not from there. */
interface SourceRule {
  position: number;
  source: number;
  isTaken: boolean;
}

export type Branch = StretchRule | SourceRule;

export function opposite(branch: Branch): Branch {
  return "from" in branch ? { ...branch, isHeld: !branch.isHeld } : { ...branch, isTaken: !branch.isTaken };
}

/**
 * Which phrases the text and some branches allow. Most phrases leave their source open, which keeps the program small.
 * One that copies a *pinned* position has to name it. Source rules bind only those.
 */
export class AllowedPhrases {
  readonly index: TextIndex;
  readonly tail: number;
  /** The last boundary. */
  readonly end: number;
  /** For each start, the last end. */
  readonly lastEnds: Int32Array;
  /** For each start, the last end of a phrase that leaves its source open. */
  readonly lastOpenEnds: Int32Array;
  readonly noBoundary: Uint8Array;
  private readonly rules: SourceRule[];

  constructor(index: TextIndex, model: Model, branches: Branch[] = [], pinned: Iterable<number> = []) {
    const tail = tailOf(model);
    this.index = index;
    this.tail = tail;
    this.end = index.length + tail;
    this.lastEnds = new Int32Array(this.end).map((_, start) => Math.max(start + 1, index.reach(start) + tail));
    this.noBoundary = new Uint8Array(this.end + 1);
    this.rules = branches.filter((branch) => "source" in branch);
    for (const { from, to, isHeld } of branches.filter((branch) => "from" in branch)) {
      if (isHeld) this.noBoundary.fill(1, from + 1, to);
      else for (let start = from; start >= 0 && this.lastEnds[start] >= to; start--) this.lastEnds[start] = to - 1;
    }
    this.lastOpenEnds = this.lastEnds.slice();
    const isPinned = new Set(pinned);
    for (let start = this.end - 1, next = this.end; start >= 0 && isPinned.size > 0; start--) {
      if (isPinned.has(start)) next = start;
      this.lastOpenEnds[start] = Math.min(this.lastEnds[start], Math.max(start + 1, next + tail));
    }
  }

  /** The last end that the source rules leave a phrase with this start and offset. */
  lastEndUnderRules(start: number, offset: number): number {
    let last = this.lastEnds[start];
    for (const { position, source, isTaken } of this.rules) {
      if (position >= start && (position + offset === source) !== isTaken) last = Math.min(last, position + this.tail);
    }
    return last;
  }

  has({ start, end, offset }: Phrase): boolean {
    const last = offset === ANY_SOURCE ? this.lastOpenEnds[start] : this.lastEndUnderRules(start, offset);
    return end <= last && this.noBoundary[start] === 0 && this.noBoundary[end] === 0;
  }
}
