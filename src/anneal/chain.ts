import type { KernelHops } from "../kernel/hops.js";
import { imagesOf } from "../kernel/kernel-index.js";
import { fillDepths } from "../scheme/follow-copies.js";
import type { Scheme } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import { type ShouldStop, Stopped } from "../support/stop.js";
import { Annealer } from "./annealer.js";
import type { ChainState } from "./chain-state.js";
import { Editor } from "./editor.js";
import { ArrayTierForest } from "./forests/array-tier-forest.js";
import { DeferringForest } from "./forests/deferring-forest.js";
import type { ForestKind, ForestPlan } from "./forests/forest.js";
import { type Forest, ForestNeedsRebuild } from "./forests/forest.js";
import { HeightForest } from "./forests/height-forest.js";
import { LinkCutForest } from "./forests/link-cut-forest.js";
import { RangeForest } from "./forests/range-forest.js";
import { TableTierForest } from "./forests/table-tier-forest.js";
import { fillTiersAndParents, tierCount, tierGap } from "./forests/tiers.js";
import { HeightEditor } from "./height-editor.js";
import type { MoveSettings } from "./moves/moves.js";
import { PaperMoves } from "./moves/paper-moves.js";
import { TunedMoves } from "./moves/tuned-moves.js";
import { PhraseTable } from "./phrase-table.js";
import { Prices } from "./prices.js";

export interface ChainOptions {
  index: TextIndex;
  settings: MoveSettings;
  forest: ForestPlan;
  state: ChainState;
  /** On a kernel, under a limit on the height. */
  hops?: KernelHops;
  /** Polled by the forest, so that even a long step can be interrupted. */
  shouldStop: ShouldStop;
}

/** One annealing chain, which remembers the best scheme that it has passed through. */
export class Chain extends Annealer {
  bestCost: number;
  /** The kind that it has now. */
  forest: ForestKind;
  private readonly isReplaceable: boolean;
  private readonly shouldStop: ShouldStop;
  private readonly table: PhraseTable;
  /** The array of a tier forest, which is used again when that is rebuilt. */
  private tiers: Int32Array | undefined;
  private forestIsStale = false;
  /** The best scheme; or undefined, if undoing the table's whole journal gives it. */
  private saved: Scheme | undefined;

  constructor({ index, settings, forest, state, hops, shouldStop }: ChainOptions) {
    super(index, settings);
    this.forest = forest.kind;
    this.isReplaceable = forest.isReplaceable;
    this.shouldStop = shouldStop;
    this.random.state.set(state.random);
    this.table = new PhraseTable(state.scheme, settings.bitCosts && new Prices(settings.bitCosts), imagesOf(index));
    this.bestCost = this.table.cost;
    const { maxHeight } = settings;
    this.editor =
      maxHeight === undefined
        ? new Editor(this.table, this.buildForest(state.scheme))
        : new HeightEditor(this.table, HeightForest.of(state.scheme, this.table.images, { maxHeight, hops }));
    this.moves =
      settings.moves === "paper"
        ? new PaperMoves(index, this.editor, this.random)
        : new TunedMoves(index, this.editor, this.random, settings);
    this.moves.cursors.set(state.cursors);
    this.moves.shares?.yields.set(state.yields);
  }

  get size(): number {
    return this.table.size;
  }

  get cost(): number {
    return this.table.cost;
  }

  override isStuck(): boolean {
    return this.moves.isStuck();
  }

  state(): ChainState {
    return this.stateWith(this.table.toScheme(this.index.text));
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
    const deferring = forest instanceof DeferringForest ? forest : undefined;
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
    if (!valid || !editor.isWhole()) {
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
        if (error.remedy === "replace" || rebuilds > 1) {
          this.forest = "link-cut";
          this.tiers = undefined;
        }
      }
    }
  }

  private buildForest(scheme: Scheme): Forest {
    const { table, forest, shouldStop } = this;
    if (forest === "ranges") return new RangeForest(scheme, shouldStop);
    if (forest === "link-cut") return new LinkCutForest(scheme, shouldStop, table.images);
    this.tiers ??= new Int32Array((forest === "table" ? 1 : 2) * tierCount(this.index.length));
    const options = { table, tiers: this.tiers, shouldStop, replaceable: this.isReplaceable };
    if (forest === "table") {
      fillDepths(scheme, this.tiers, tierGap(table.end));
      return new TableTierForest(options);
    }
    fillTiersAndParents(scheme, table.images, this.tiers);
    return new (forest === "array" ? ArrayTierForest : DeferringForest)(options);
  }
}
