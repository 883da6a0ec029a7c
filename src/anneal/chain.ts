import { imagesOf } from "../kernel/kernel-index.js";
import { fillDepths } from "../scheme/follow-copies.js";
import type { Scheme } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import { Random } from "../support/random.js";
import { type ShouldStop, Stopped } from "../support/stop.js";
import { Annealer } from "./annealer.js";
import { Editor } from "./editor.js";
import { ArrayLevelForest } from "./forests/array-level-forest.js";
import { DeferringForest } from "./forests/deferring-forest.js";
import { type Forest, type ForestChoice, ForestNeedsRebuild } from "./forests/forest.js";
import { fillLevelsAndParents, levelCount, levelGap, storesParents } from "./forests/levels.js";
import { LinkCutForest } from "./forests/link-cut-forest.js";
import { LONG_ENOUGH_FOR_RANGES, RangeForest } from "./forests/range-forest.js";
import { TableLevelForest } from "./forests/table-level-forest.js";
import { type MoveSettings, SWEEPS } from "./moves/moves.js";
import { PaperMoves } from "./moves/paper-moves.js";
import { TunedMoves } from "./moves/tuned-moves.js";
import { PhraseTable } from "./phrase-table.js";
import { Prices } from "./prices.js";

/** A smaller forest stays in the cache, where walks are cheap. */
const SHORTEST_DEFERRING = 2 ** 21;

export interface ChainSettings extends MoveSettings {
  forest: ForestChoice;
}

/** All that is needed to continue a chain step for step. */
export interface ChainState {
  scheme: Scheme;
  random: Int32Array;
  cursors: Int32Array;
}

export function freshState(scheme: Scheme, seed: number, stream: number): ChainState {
  return { scheme, random: new Random(seed, stream).state, cursors: new Int32Array(SWEEPS) };
}

export interface ChainOptions {
  index: TextIndex;
  settings: ChainSettings;
  state: ChainState;
  /** Polled by the forest, so that even a long step can be interrupted. */
  shouldStop: ShouldStop;
  /** Memory to use for the levels, if it has the right length. */
  levels?: Int32Array;
}

/** One annealing chain, which remembers the best scheme that it has passed through. */
export class Chain extends Annealer {
  bestCost: number;
  /** Whether its steps must follow from its state alone, whatever the forest. If not, it may defer walks. */
  isReproducible = true;
  private readonly isReplaceable: boolean;
  private readonly shouldStop: ShouldStop;
  private readonly table: PhraseTable;
  /** The level forest's array; undefined while the chain uses link-cut trees. */
  private levels: Int32Array | undefined;
  private readonly storesParents: boolean;
  private readonly onRanges: boolean;
  private forestIsStale = false;
  /** The best scheme; or undefined, if undoing the table's whole journal gives it. */
  private saved: Scheme | undefined;

  constructor({ index, settings, state, shouldStop, levels }: ChainOptions) {
    super(index, settings);
    this.isReplaceable = settings.forest === "auto";
    this.shouldStop = shouldStop;
    this.random.state.set(state.random);
    this.table = new PhraseTable(state.scheme, settings.bitCosts && new Prices(settings.bitCosts), imagesOf(index));
    this.bestCost = this.table.cost;
    const onLevels = settings.moves === "tuned" && settings.forest !== "link-cut";
    this.onRanges =
      onLevels &&
      this.isReplaceable &&
      this.table.images.count === 0 &&
      index.length >= LONG_ENOUGH_FOR_RANGES * this.table.size;
    this.storesParents = this.table.images.count > 0 || storesParents(index.length, this.table.size);
    const entries = (this.storesParents ? 2 : 1) * levelCount(index.length);
    if (onLevels) this.levels = levels?.length === entries ? levels : new Int32Array(entries);
    this.editor = new Editor(this.table, this.buildForest(state.scheme));
    this.moves =
      settings.moves === "paper"
        ? new PaperMoves(index, this.editor, this.random)
        : new TunedMoves(index, this.editor, this.random, settings);
    this.moves.cursors.set(state.cursors);
  }

  get size(): number {
    return this.table.size;
  }

  get cost(): number {
    return this.table.cost;
  }

  get forest(): "levels" | "link-cut" {
    return this.levels === undefined ? "link-cut" : "levels";
  }

  override isStuck(): boolean {
    return this.moves.isStuck();
  }

  state(): ChainState {
    return {
      scheme: this.table.toScheme(this.index.text),
      random: this.random.state.slice(),
      cursors: this.moves.cursors.slice(),
    };
  }

  /** The latest of the cheapest schemes since `forgetBest`. */
  best(): Scheme {
    return this.saved ?? this.table.toScheme(this.index.text, 0);
  }

  forgetBest(): void {
    this.bestCost = this.table.cost;
    this.saved = undefined;
    this.table.journal.length = 0;
  }

  run(steps: number, temperature: number, target = 0): boolean {
    const last = this.steps + steps;
    return this.guarded(() => this.stepUntil(last, temperature, target));
  }

  private stepUntil(last: number, temperature: number, target: number): void {
    const { moves, table } = this;
    const { forest } = this.editor;
    const deferring = !this.isReproducible && forest instanceof DeferringForest ? forest : undefined;
    const uphill = Math.exp(-1 / temperature);
    while (this.steps < last && table.cost > target && !moves.isStuck()) {
      this.begin();
      const valid = deferring ? this.proposeOnTrust(deferring, temperature, uphill) : this.propose(temperature, uphill);
      this.countStep(this.conclude(valid));
    }
  }

  protected attempt(move: () => boolean): boolean {
    return this.guarded(() => {
      this.begin();
      this.conclude(move());
    });
  }

  /** Keeps the move or undoes it, and returns whether it was kept. */
  private conclude(valid: boolean): boolean {
    const { table, editor } = this;
    if (!valid || table.hasForbiddenSince(editor.began)) {
      editor.undo();
      return false;
    }
    this.moves.keep(editor.began);
    if (table.cost <= this.bestCost) {
      this.bestCost = table.cost;
      this.saved = undefined;
    } else if (this.saved === undefined) {
      // The journal leads back to the best scheme. Copy that scheme out only once the journal is as large as it.
      if (table.journal.length < 2 * table.size) return true;
      this.saved = this.best();
    }
    table.journal.length = 0;
    return true;
  }

  /**
   * Runs `work`. If the forest throws, the move under way is rolled back, random state included. Then this returns
   * false if told to stop, or else builds a new forest and calls `work` again, which must resume where it was.
   */
  private guarded(work: () => void): boolean {
    for (let rebuilds = 0; ; rebuilds++) {
      if (this.forestIsStale) this.editor.forest = this.buildForest(this.table.toScheme(this.index.text));
      this.forestIsStale = false;
      try {
        work();
        return true;
      } catch (error) {
        if (!(error instanceof Stopped || error instanceof ForestNeedsRebuild)) throw error;
        this.table.rollBack(this.editor.began);
        this.rewind();
        this.forestIsStale = true;
        if (error instanceof Stopped) return false;
        if (error.remedy === "replace" || rebuilds > 1) this.levels = undefined;
      }
    }
  }

  private buildForest(scheme: Scheme): Forest {
    const { table, levels, shouldStop } = this;
    if (this.onRanges) return new RangeForest(scheme, shouldStop);
    if (levels === undefined) return new LinkCutForest(scheme, shouldStop, table.images);
    const options = { table, levels, shouldStop, replaceable: this.isReplaceable };
    if (this.storesParents) {
      fillLevelsAndParents(scheme, table.images, levels);
      return new (table.end < SHORTEST_DEFERRING ? ArrayLevelForest : DeferringForest)(options);
    }
    fillDepths(scheme, levels, levelGap(table.end));
    return new TableLevelForest(options);
  }
}
