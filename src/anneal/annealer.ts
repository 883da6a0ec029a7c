import type { Scheme } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import { Random } from "../support/random.js";
import type { ChainState } from "./chain-state.js";
import { MOVE_CONSTANTS } from "./constants.js";
import { Grafts } from "./crossover/grafts.js";
import { SegmentCrossover } from "./crossover/segments.js";
import type { Editor } from "./editor.js";
import type { DeferringForest } from "./forests/deferring-forest.js";
import type { MoveSettings, Moves } from "./moves/moves.js";
import { CURSORS, MOVE_KINDS, usesPart } from "./moves/moves.js";
import { Placer } from "./moves/placer.js";
import { YIELDS } from "./moves/shares.js";
import { Sources } from "./moves/sources.js";

/** Steps, by the kinds of MOVE_KINDS. */
export interface MoveCounts {
  proposed: number[];
  accepted: number[];
}

/** What a thread does to a scheme, whether it has the chain to itself or shares it: steps and crossover. */
export abstract class Annealer {
  steps = 0;
  protected readonly index: TextIndex;
  protected readonly settings: MoveSettings;
  protected readonly random = new Random(0);
  /** The subclass sets these two. */
  protected editor!: Editor;
  protected moves!: Moves;
  /** Whether the shares of the moves follow the phrases that they save. */
  private readonly learns: boolean;
  private sizeBefore = 0;
  private readonly randomBefore = new Int32Array(4);
  private readonly cursorsBefore = new Int32Array(CURSORS);
  private readonly proposed = new Float64Array(MOVE_KINDS.length);
  private readonly accepted = new Float64Array(MOVE_KINDS.length);

  constructor(index: TextIndex, settings: MoveSettings) {
    this.index = index;
    this.settings = settings;
    this.learns = usesPart(settings, "shares");
  }

  abstract get cost(): number;

  /** Takes steps at one temperature, and ends early at the `target` cost. Returns false if it was told to stop. */
  abstract run(steps: number, temperature: number, target: number): boolean;

  isStuck(): boolean {
    return false;
  }

  /** The steps since the last call. */
  takeMoveCounts(): MoveCounts {
    const counts = { proposed: [...this.proposed], accepted: [...this.accepted] };
    this.proposed.fill(0);
    this.accepted.fill(0);
    return counts;
  }

  /** Takes over the segments in which `partner` has fewer phrases. Returns false if it was told to stop. */
  absorb(partner: Scheme, follows = true): boolean {
    const { editor, random } = this;
    const crossover = new SegmentCrossover(editor, new Sources(this.index, editor, random), random, partner);
    for (let phrase = crossover.nextBetter(0); phrase < partner.size; phrase = crossover.nextBetter(phrase + 1)) {
      if (!this.attempt(() => crossover.take(phrase, follows))) return false;
    }
    return true;
  }

  /**
   * Grafts the runs in which `partner` has fewer phrases. Where a graft only moves the surplus phrase elsewhere,
   * a few steps try to remove it there. Returns false if it was told to stop.
   */
  graft(partner: Scheme): boolean {
    const { editor, random } = this;
    const grafts = new Grafts(editor, new Placer(this.index, editor, random, this.settings), partner);
    const take = (): boolean => grafts.take();
    const followUp = (): boolean => this.proposeAt(grafts.from + random.below(grafts.to - grafts.from + 1));
    for (let pass = 0; pass < MOVE_CONSTANTS.graftPasses; pass++) {
      while (grafts.next()) {
        const { cost } = editor.table;
        if (!this.attempt(take)) return false;
        for (let step = 0; step < MOVE_CONSTANTS.followUps && editor.table.cost === cost; step++)
          if (!this.attempt(followUp)) return false;
      }
    }
    return true;
  }

  /**
   * Takes over each stretch in which a parse without sources has other boundaries and no more phrases, ejecting what
   * stands in its way. Even without a gain, that leads the chain to where the parse has one.
   */
  imitate({ starts, size }: Scheme): boolean {
    const { editor, random } = this;
    const { table } = editor;
    const placer = new Placer(this.index, editor, random, this.settings);
    for (let first = 0, last = 1; first < size; first = last++) {
      while (!table.boundaries.has(starts[last])) last++;
      const own = table.costOver(starts[first], starts[last]);
      if (own < last - first || own === 1) continue;
      const take = (): boolean => {
        const before = table.size;
        placer.allow(0);
        return placer.placeRun(starts, first, last) && table.size <= before;
      };
      if (!this.attempt(take)) return false;
    }
    return true;
  }

  /** From now on, a boundary moves less readily to a position of greater slack. */
  steer(slack: Uint8Array): void {
    this.moves.slack = slack;
  }

  protected stateWith(scheme: Scheme): ChainState {
    const { cursors, shares } = this.moves;
    return {
      scheme,
      random: this.random.state.slice(),
      cursors: cursors.slice(),
      yields: shares?.yields.slice() ?? new Int32Array(YIELDS),
    };
  }

  /** Runs `move`, and undoes its changes unless it returns true. Returns false if it was told to stop. */
  protected abstract attempt(move: () => boolean): boolean;

  /** Starts a move, and notes what `rewind` needs. */
  protected begin(): void {
    const { state } = this.random;
    for (let word = 0; word < 4; word++) this.randomBefore[word] = state[word];
    for (let cursor = 0; cursor < CURSORS; cursor++) this.cursorsBefore[cursor] = this.moves.cursors[cursor];
    this.sizeBefore = this.editor.table.size;
    this.editor.begin();
  }

  /** Makes the next move the same as the one that has begun. */
  protected rewind(): void {
    this.random.state.set(this.randomBefore);
    this.moves.cursors.set(this.cursorsBefore);
  }

  /** Edits the scheme, and returns whether to keep that. */
  protected propose(temperature: number, uphillChance: number): boolean {
    return this.moves.propose(this.drawGrowth(temperature, uphillChance));
  }

  /** Like `propose`, with long walks left until the move is to be kept. If one then finds a cycle, the move is made again in full. */
  protected proposeOnTrust(forest: DeferringForest, temperature: number, uphillChance: number): boolean {
    forest.defer();
    const valid = this.propose(temperature, uphillChance);
    if (valid && forest.confirm()) return true;
    this.editor.undo();
    forest.withdraw();
    if (!valid) return false;
    this.rewind();
    return this.propose(temperature, uphillChance);
  }

  /** The Metropolis rule accepts a growth of up to −t ln p. Drawing p first lets a hopeless move end early. */
  private drawGrowth(temperature: number, uphillChance: number): number {
    const p = this.random.unit();
    return p > uphillChance ? 0 : Math.floor(-temperature * Math.log(p));
  }

  protected countStep(wasKept: boolean): void {
    this.steps++;
    this.proposed[this.moves.kind]++;
    if (wasKept) this.accepted[this.moves.kind]++;
    if (this.learns) this.moves.shares?.learn(this.moves.kind, this.editor.table.size < this.sizeBefore);
  }

  /** A step at the boundary at or before `position`, away from the cursors and never uphill. */
  private proposeAt(position: number): boolean {
    const { moves } = this;
    this.cursorsBefore.set(moves.cursors);
    moves.cursors.fill(Math.max(0, this.editor.table.boundaries.atOrBefore(position) - 1));
    const valid = moves.propose(0);
    moves.cursors.set(this.cursorsBefore);
    return valid;
  }
}
