import type { TextIndex } from "../../suffix/text-index.js";
import type { Random } from "../../support/random.js";
import { MOVE_CONSTANTS } from "../constants.js";
import type { Editor } from "../editor.js";
import { type PhraseTable, UNLINKED } from "../phrase-table.js";
import { AdmissibleTree } from "./admissible-tree.js";
import { matchLeftwards, matchRightwards } from "./matching.js";
import {
  CURSORS,
  GROW,
  MERGE,
  type MoveSettings,
  type Moves,
  REVERSE,
  SLIDE,
  SOURCE,
  SQUEEZE,
  UPHILL,
  usesPart,
} from "./moves.js";
import { Placer } from "./placer.js";
import { Shares } from "./shares.js";
import { Squeeze } from "./squeeze.js";

/** One cursor visits the admissible boundaries, one every phrase, and one the runs that can be squeezed. */
const BOUNDARY_CURSOR = 0;
const PHRASE_CURSOR = 1;
const SQUEEZE_CURSOR = 2;
/** Boundaries that a step without an admissible tree looks at. */
const MOST_LOOKS = 32;

/**
 * Proposes one change a step; docs/method/annealing.md has worked examples. A boundary is admissible if a phrase beside it
 * could grow across it. The tree may hold others too: a change adds its neighbours unchecked, and the cursor drops them.
 */
export class TunedMoves implements Moves {
  readonly cursors = new Int32Array(CURSORS);
  readonly shares: Shares;
  kind = MERGE;
  slack: Uint8Array | undefined = undefined;
  private readonly index: TextIndex;
  private readonly editor: Editor;
  private readonly table: PhraseTable;
  private readonly random: Random;
  private readonly placer: Placer;
  /** Undefined on a shared chain, whose threads would each miss the others' changes. They try every boundary. */
  private readonly admissible: AdmissibleTree | undefined;
  private readonly squeeze: Squeeze;
  private readonly longReversal: number;
  /** What the shares of reversals and squeezes are multiplied by. */
  private readonly reversing: number;
  private readonly squeezing: number;
  /** The step is about the phrases [left, boundary) and [boundary, right). */
  private left = 0;
  private boundary = 0;
  private right = 0;

  constructor(index: TextIndex, editor: Editor, random: Random, settings: MoveSettings) {
    this.index = index;
    this.editor = editor;
    this.table = editor.table;
    this.random = random;
    this.placer = new Placer(index, editor, random, settings);
    this.shares = new Shares();
    this.longReversal = MOVE_CONSTANTS[this.table.images.count > 0 ? "longReversalOnKernel" : "longReversal"];
    this.reversing = settings.without === "reversal" ? 0 : settings.bitCosts === undefined ? 1 : 0.5;
    this.squeeze = new Squeeze(index, this.table, random);
    this.squeezing = Number(usesPart(settings, "squeezing"));
    if (this.table.isShared) return;
    const { boundaries, end } = this.table;
    this.admissible = new AdmissibleTree(end);
    for (let at = 0; at < end; at = boundaries.after(at)) this.admit(at);
  }

  isStuck(): boolean {
    return this.table.size < 2;
  }

  keep(mark: number): void {
    if (this.admissible === undefined) return;
    const { journal, boundaries } = this.table;
    for (let entry = mark; entry < journal.length; entry += 2) {
      const position = ~journal.items[entry];
      if (position < 0) continue;
      this.admissible.put(position, boundaries.has(position));
      this.admit(boundaries.atOrBefore(position - 1));
      this.admit(boundaries.after(position));
    }
  }

  propose(allowance: number): boolean {
    const { random, placer, table } = this;
    const limit = table.cost + allowance;
    const choice = random.unit();
    // In a search for bits an extra phrase may pay, so one is allowed at random and the cost decides at the end.
    const growth = table.prices === undefined ? allowance : Number(random.chance(MOVE_CONSTANTS.splitForBits));
    placer.allow(growth);
    if (growth === 0 && choice >= 1 - this.squeezing * this.shares.squeeze)
      return this.squeezeNext() && table.cost <= limit;
    const reverseShare = this.shares.reverse;
    const onPhrase = choice < reverseShare + MOVE_CONSTANTS.newSource;
    const climbs = growth > 0 && choice > 0.65;
    const onBoundary = !onPhrase && !climbs && this.nextAdmissible();
    if (!onBoundary) this.nextPhrase();
    this.kind = SOURCE;
    if (!this.editor.holds(this.boundary, this.right)) return false;
    if (placer.sources.shortcut(this.boundary, this.right)) return true;
    let placed: boolean;
    if (onBoundary) placed = this.moveBoundary();
    else if (climbs) placed = this.climb();
    else placed = choice < this.reversing * reverseShare ? this.reverse() : this.changeSource();
    return placed && table.cost <= limit;
  }

  private admit(boundary: number): void {
    if (boundary > 0 && boundary < this.table.end) this.admissible?.put(boundary, true);
  }

  private nextAdmissible(): boolean {
    const { admissible, index, cursors } = this;
    const { boundaries, end, tail } = this.table;
    const members = admissible?.members ?? boundaries;
    for (let looks = 0; admissible === undefined ? looks < MOST_LOOKS : admissible.size > 0; looks++) {
      const next = members.after(cursors[BOUNDARY_CURSOR]);
      const boundary = next < end ? next : members.after(0);
      if (boundary === end) break;
      this.left = boundaries.atOrBefore(boundary - 1);
      this.boundary = boundary;
      this.right = boundaries.after(boundary);
      if (index.reach(this.left) + tail > boundary || index.reach(boundary - 1) + tail >= this.right) {
        cursors[BOUNDARY_CURSOR] = this.right - 1;
        return true;
      }
      if (admissible === undefined) cursors[BOUNDARY_CURSOR] = boundary;
      else admissible.put(boundary, false);
    }
    return false;
  }

  /** Moves a cursor on to the next phrase, or from the last to the first, and returns its start. */
  private advance(cursor: number): number {
    const { boundaries, end } = this.table;
    const next = boundaries.after(this.cursors[cursor]);
    this.cursors[cursor] = next < end ? next : 0;
    return this.cursors[cursor];
  }

  private nextPhrase(): void {
    this.boundary = this.advance(PHRASE_CURSOR);
    this.right = this.table.boundaries.after(this.boundary);
  }

  private squeezeNext(): boolean {
    const { squeeze, placer } = this;
    this.kind = SQUEEZE;
    for (let looks = 0; looks < MOVE_CONSTANTS.squeezeLooks; looks++) {
      const start = this.advance(SQUEEZE_CURSOR);
      if (!squeeze.find(start)) continue;
      const { cuts, count } = squeeze;
      return placer.affords(cuts[count] - start, count * MOVE_CONSTANTS.longPhrase) && placer.placeRun(cuts, 0, count);
    }
    return false;
  }

  /** Merges the two phrases at the boundary, or grows one of them into the other. */
  private moveBoundary(): boolean {
    const { index, random, left, boundary, right } = this;
    const { tail } = this.table;
    const farthest = Math.min(index.reach(left) + tail, right);
    if (farthest === right && random.chance(MOVE_CONSTANTS.merge)) {
      this.kind = MERGE;
      return this.placeAcross(left, right);
    }
    this.kind = GROW;
    const rightwards = farthest > boundary && (index.reach(boundary - 1) + tail < right || random.below(2) === 0);
    const moved = rightwards ? this.growRightwards(farthest) : this.growLeftwards();
    if (moved > left && moved < right) {
      const worse = this.slack === undefined ? 0 : this.slack[moved] - this.slack[boundary];
      if (worse > 0 && !random.chance(Math.exp((-MOVE_CONSTANTS.steering * worse) / 255))) return false;
      // A phrase has to shrink before it can vanish, so a shift that evens out the two lengths is often refused.
      const evenness = ((moved - left) * (right - moved)) / ((boundary - left) * (right - boundary));
      if (evenness > 1 && this.table.prices === undefined && !random.chance(evenness ** -MOVE_CONSTANTS.unevenness))
        return false;
    }
    return rightwards ? this.placeAcross(left, moved) : this.placeAcross(moved, right);
  }

  /** A new end for the left phrase, up to `farthest`. Aiming leaves a rest that could merge with the phrase beyond. */
  private growRightwards(farthest: number): number {
    const { index, random, table, left, boundary, right } = this;
    if (right < table.end && random.chance(MOVE_CONSTANTS.aim)) {
      const beyond = table.boundaries.after(right) - table.tail;
      if (index.reach(Math.min(farthest, right - 1)) >= beyond) {
        const first = index.firstReaching(beyond, boundary + 1, farthest);
        return first + random.below(farthest - first + 1);
      }
    }
    const matched = random.chance(MOVE_CONSTANTS.slide) ? matchRightwards(index, table, left, boundary, farthest) : 0;
    return boundary + this.distance(matched || farthest - boundary);
  }

  private growLeftwards(): number {
    const { index, random, table, left, boundary, right } = this;
    const matched = random.chance(MOVE_CONSTANTS.slide) ? matchLeftwards(index, table, left, boundary, right) : 0;
    const most = matched || boundary - index.firstReaching(right - table.tail, left, boundary - 1);
    if (left > 0 && random.chance(MOVE_CONSTANTS.aim)) {
      const last = Math.min(boundary - 1, index.reach(table.boundaries.atOrBefore(left - 1)) + table.tail);
      if (last >= boundary - most && last > left) return last - random.below(last - (boundary - most) + 1);
    }
    return boundary - this.distance(most);
  }

  private distance(most: number): number {
    return this.random.chance(MOVE_CONSTANTS.farthest) ? most : 1 + this.random.below(most);
  }

  /** Places a phrase across the boundary, with a neighbour's source if it can, and tries to merge what is left over. */
  private placeAcross(start: number, end: number): boolean {
    const { placer, left, right } = this;
    // Keeping a source is quick, but a nearer one may cost fewer bits.
    const keeps = this.table.prices === undefined || this.random.below(2) === 0;
    if (keeps && placer.extend(start, this.boundary, end, this.random.chance(MOVE_CONSTANTS.ejectKept))) {
      if (this.kind === GROW) this.kind = SLIDE;
    } else if (
      !placer.affords(end - start, MOVE_CONSTANTS.longPhrase) ||
      !placer.place(start, end, MOVE_CONSTANTS.eject)
    )
      return false;
    if (start > left) placer.tryMerge(left, MOVE_CONSTANTS.ejectBeside);
    if (end < right) placer.tryMerge(right, MOVE_CONSTANTS.ejectBeside);
    return true;
  }

  private changeSource(): boolean {
    const { placer, boundary, right } = this;
    return (
      right - boundary > 1 &&
      placer.affords(right - boundary, MOVE_CONSTANTS.longPhrase) &&
      placer.place(boundary, right, MOVE_CONSTANTS.eject)
    );
  }

  /** The uphill move, which may add phrases: places a random repeat across the boundary, or else splits the phrase. */
  private climb(): boolean {
    const { random, table, boundary, right } = this;
    this.kind = UPHILL;
    if (boundary > 0) {
      this.left = table.boundaries.atOrBefore(boundary - 1);
      const start = boundary - 1 - random.below(boundary - this.left);
      const farthest = Math.min(this.index.reach(start) + table.tail, right);
      if (farthest > boundary)
        return this.placeAcross(
          start,
          random.below(2) === 0 ? farthest : boundary + 1 + random.below(farthest - boundary),
        );
    }
    if (right - boundary < 2) return false;
    this.editor.split(boundary + 1 + random.below(right - boundary - 1));
    return true;
  }

  /**
   * Makes one copy of the phrase's source, which spans several phrases. Ejection then spells the text out at another
   * occurrence, so a whole cluster of boundaries changes place in one step.
   */
  private reverse(): boolean {
    const { table, index, random, placer, boundary, right } = this;
    const { boundaries, tail } = table;
    this.kind = REVERSE;
    const offset = table.offsetOf(boundary, right);
    if (offset === UNLINKED || boundary + offset >= table.images.first) return false;
    if (right - boundary < 3 || !placer.affords(right - boundary, this.longReversal)) return false;
    // Each end goes outwards or inwards to a boundary that is there already, or stays and takes a new one.
    let start = boundary + offset;
    let end = right + offset;
    if (!boundaries.has(start)) {
      const outer = boundaries.atOrBefore(start);
      if (index.reach(outer) + tail >= end && random.chance(0.8)) start = outer;
      else if (random.chance(0.5)) start = boundaries.after(start);
    }
    if (start < end && !boundaries.has(end)) {
      const outer = boundaries.after(end);
      if (index.reach(start) + tail >= outer && random.chance(0.8)) end = outer;
      else if (random.chance(0.5)) end = boundaries.atOrBefore(end);
    }
    if (end - start < 2 || !placer.place(start, end, 1, random.chance(0.3))) return false;
    placer.tryMerge(start);
    placer.tryMerge(end);
    if (start > 0) placer.tryMerge(boundaries.atOrBefore(start - 1));
    if (end < table.end) placer.tryMerge(boundaries.after(end));
    return true;
  }
}
