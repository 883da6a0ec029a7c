import { NO_SOURCE } from "../scheme/scheme.js";
import { Neighbours } from "../suffix/neighbours.js";
import type { TextIndex } from "../suffix/text-index.js";
import { NEVER_STOP, type ShouldStop, Stopped } from "../support/stop.js";
import { Roots } from "./roots.js";

/** Sources that every phrase may try, whatever is left of the allowance. */
const FREE_TRIES = 8;
/**
 * Work allowed at the outset and for each symbol parsed, in our own variant and in that of LZRR's authors.
 * It keeps periodic texts from taking quadratic time.
 */
const ALLOWANCES = {
  own: { opening: 1 << 24, perSymbol: 16 },
  published: { opening: 1 << 29, perSymbol: 128 },
};
const WORK_BETWEEN_POLLS = 1 << 20;

interface CopyOptions {
  /** The explicit symbols that end every phrase. */
  tail: number;
  /** Positions that links may lead to, if there are more than the index has. */
  positions?: number;
  variant?: keyof typeof ALLOWANCES;
  shouldStop?: ShouldStop;
}

/** The greedy choice of LZRR: the longest copy from anywhere that closes no cycle with those taken so far, in any order. */
export class LongestCopies {
  /** Of the copy that was last found. */
  source = NO_SOURCE;
  private readonly index: TextIndex;
  private readonly matches: Neighbours;
  private readonly roots: Roots;
  private readonly tail: number;
  private readonly shouldStop: ShouldStop;
  private readonly isPublished: boolean;
  private readonly perSymbol: number;
  private allowance: number;
  private nextPoll = 0;

  constructor(
    index: TextIndex,
    { tail, positions = index.length, variant = "own", shouldStop = NEVER_STOP }: CopyOptions,
  ) {
    this.index = index;
    this.matches = new Neighbours(index);
    this.roots = new Roots(positions);
    this.tail = tail;
    this.shouldStop = shouldStop;
    this.isPublished = variant === "published";
    this.allowance = ALLOWANCES[variant].opening;
    this.perSymbol = ALLOWANCES[variant].perSymbol;
  }

  /** Before any copy is taken: says that a position which is not going to be parsed copies from `parent`. */
  link(position: number, parent: number): void {
    this.roots.link(position, parent);
    this.allowance += this.perSymbol;
  }

  /** Like `link`. Returns false, and links nothing, if that would close a cycle. */
  linkUnlessCyclic(position: number, parent: number): boolean {
    const isAcyclic = this.roots.find(parent) !== position;
    if (isAcyclic) this.link(position, parent);
    return isAcyclic;
  }

  /** Extends the copy that begins at `start` to the left, down to `low` at most, and returns its new start. */
  extendLeft(start: number, offset: number, low: number): number {
    const { text, separator } = this.index;
    let at = start - 1;
    while (
      at >= low &&
      text[at] === text[at + offset] &&
      text[at] !== separator &&
      this.linkUnlessCyclic(at, at + offset)
    )
      at--;
    return at + 1;
  }

  rootOf(position: number): number {
    return this.roots.find(position);
  }

  /** Links the copy that `find` has just given. */
  take(start: number, length: number): void {
    if (this.source !== NO_SOURCE) this.roots.linkKept(start, length);
    this.allowance += this.perSymbol * Math.max(1, length + this.tail);
  }

  /**
   * The length of the longest copy for the phrase that begins the unparsed stretch [start, end). The phrase is one
   * explicit symbol if `source` is NO_SOURCE. Throws `Stopped` when told to stop.
   */
  find(start: number, end: number): number {
    const { matches, roots, index, tail, isPublished } = this;
    // The end marker is no position of the text, so the last copy may reach the end.
    const room = (end === index.length ? end : end - tail) - start;
    let best = isPublished ? 0 : 1 - tail;
    this.source = NO_SOURCE;
    matches.around(index.isa[start]);
    for (let tries = 0; matches.shared > best && room > best; tries++) {
      if (tries >= FREE_TRIES && roots.work > this.allowance) break;
      const shared = Math.min(matches.shared, room);
      const source = isPublished ? matches.takeNearer() : matches.take();
      const acyclic = roots.tryCopy(start, source, shared, best);
      if (acyclic > best) {
        best = acyclic;
        this.source = source;
      }
      if (roots.work > this.nextPoll) {
        if (this.shouldStop()) throw new Stopped();
        this.nextPoll = roots.work + WORK_BETWEEN_POLLS;
      }
    }
    return best;
  }
}
