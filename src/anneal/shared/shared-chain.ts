import { imagesOf } from "../../kernel/kernel-index.js";
import type { Scheme } from "../../scheme/scheme.js";
import { phraseAt } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { Random } from "../../support/random.js";
import { sharedCopy, transientIntegers } from "../../support/shared-memory.js";
import type { ShouldStop } from "../../support/stop.js";
import { Annealer } from "../annealer.js";
import { allocateRows } from "../bit-tree.js";
import type { ChainState } from "../chain-state.js";
import { notePhrases, settleTiers, tierCount } from "../forests/tiers.js";
import type { MoveSettings } from "../moves/moves.js";
import { CURSORS } from "../moves/moves.js";
import { Sources } from "../moves/sources.js";
import { TunedMoves } from "../moves/tuned-moves.js";
import { offsetSlots, PhraseTable } from "../phrase-table.js";
import type { Audit } from "./audit.js";
import { audit, mend } from "./audit.js";
import { ClaimingEditor, CONFLICT } from "./claiming-editor.js";
import type { ClaimMemory } from "./claims.js";
import { allocateClaims, Claims } from "./claims.js";
import { SharedBitTree } from "./shared-bit-tree.js";
import { SharedCursors } from "./shared-cursors.js";
import { SharedForest } from "./shared-forest.js";

/** The memory of a chain that several threads work on. */
interface SharedChainMemory {
  rows: Int32Array[];
  offsets: Int32Array;
  /** A tier and a parent for each position. */
  nodes: Int32Array;
  claims: ClaimMemory;
  /** By cursor, how many stretches have been taken. */
  stretches: Int32Array;
  /** At SIZE, the size of the scheme, to which each thread adds its changes now and then. */
  totals: Int32Array;
}

const SIZE = 0;
/** Phrases are dense where a collection begins and sparse after, so each thread gets stripes from all over the text. */
const STRIPES = 16;

export function allocateSharedChain({ starts, size, length }: Scheme, members: number): SharedChainMemory {
  const end = starts[size];
  return {
    rows: allocateRows(end, transientIntegers),
    offsets: transientIntegers(offsetSlots(end)),
    nodes: transientIntegers(2 * tierCount(length)),
    claims: allocateClaims(end, members),
    stretches: transientIntegers(CURSORS),
    totals: sharedCopy(Int32Array.of(size)),
  };
}

export interface SharedChainOptions {
  index: TextIndex;
  settings: MoveSettings;
  state: ChainState;
  memory: SharedChainMemory;
  /** Polled during a crossover. */
  shouldStop: ShouldStop;
  /** Which of the chain's threads this is, from 0, and how many there are. */
  member: number;
  members: number;
}

/**
 * One thread's hand on a chain that it shares. Between rounds, while no thread takes steps, all of them `audit` a part
 * and one `mend`s what data races have broken. Only then may the scheme be read.
 */
export class SharedChain extends Annealer {
  /** Steps that met a phrase of another thread. */
  conflicts = 0;
  private readonly table: PhraseTable;
  private readonly boundaries: SharedBitTree;
  private readonly claims: Claims;
  private readonly forest: SharedForest;
  private readonly cursors: SharedCursors;
  private readonly memory: SharedChainMemory;
  private readonly shouldStop: ShouldStop;
  private readonly member: number;
  private readonly members: number;
  /** The table counts only this thread's changes. This is its size when they were last added to the total. */
  private published: number;

  constructor({ index, settings, state, memory, shouldStop, member, members }: SharedChainOptions) {
    super(index, settings);
    const { scheme } = state;
    const boundaries = new SharedBitTree(scheme.starts[scheme.size], memory.rows);
    this.boundaries = boundaries;
    this.table = new PhraseTable(scheme, undefined, imagesOf(index), { boundaries, offsets: memory.offsets });
    this.claims = new Claims(memory.claims, member);
    this.memory = memory;
    this.shouldStop = shouldStop;
    this.member = member;
    this.members = members;
    this.published = scheme.size;
    this.random.state.set(new Random(state.random[0] >>> 0, member).state);
    this.forest = new SharedForest(this.table, memory.nodes, this.claims);
    this.editor = new ClaimingEditor(this.table, this.forest, index, this.claims);
    this.moves = new TunedMoves(index, this.editor, this.random, settings);
    this.cursors = new SharedCursors(scheme, this.moves.cursors, memory.stretches, members);
    for (const [first, last] of this.phrasesIn(scheme)) this.table.enter(scheme, first, last);
    this.noteParents(scheme);
  }

  /** As the threads last told it. It is exact between rounds. */
  get cost(): number {
    return this.memory.totals[SIZE];
  }

  /** The first half of building the forest, which the constructor does. All threads do it before any goes on. */
  noteParents(scheme: Scheme): void {
    for (const [first, last] of this.phrasesIn(scheme))
      notePhrases(scheme, this.table.images, this.memory.nodes, first, last);
  }

  settleTiers(): void {
    for (const [from, to] of this.stripes()) settleTiers(this.memory.nodes, this.table.end, from, to);
  }

  run(steps: number, temperature: number): boolean {
    const uphill = Math.exp(-1 / temperature);
    for (let step = 0; step < steps; step++) {
      this.cursors.moveOn();
      this.begin();
      this.countStep(this.conclude(this.proposeOnTrust(this.forest, temperature, uphill)));
    }
    this.publish();
    return true;
  }

  audit(): Audit {
    this.claims.reset(...this.part(this.claims.blockCount));
    this.boundaries.dropStaleMarks(...this.part(this.boundaries.blockCount));
    return audit(this.table, this.memory.nodes, this.stripes());
  }

  /** Gives the phrases that start at `broken` sources again, or parses them again. */
  mend(broken: Int32Array): void {
    this.attempt(() => {
      mend(this.editor, new Sources(this.index, this.editor, this.random), broken);
      return true;
    });
  }

  state(): ChainState {
    this.table.size = this.cost;
    this.table.cost = this.cost;
    this.published = this.cost;
    return this.stateWith(this.table.toScheme(this.index.text));
  }

  protected attempt(move: () => boolean): boolean {
    this.editor.begin();
    let valid = false;
    try {
      valid = move();
    } catch (error) {
      this.noteConflict(error);
    }
    this.conclude(valid);
    this.publish();
    return !this.shouldStop();
  }

  protected override propose(temperature: number, uphillChance: number): boolean {
    try {
      return super.propose(temperature, uphillChance);
    } catch (error) {
      this.noteConflict(error);
      return false;
    }
  }

  private conclude(valid: boolean): boolean {
    const { table, editor } = this;
    const isKept = valid && editor.isWhole();
    if (!isKept) editor.undo();
    table.journal.length = 0;
    this.claims.releaseIfMany();
    return isKept;
  }

  private noteConflict(error: unknown): void {
    if (error !== CONFLICT) throw error;
    this.conflicts++;
  }

  /** Before the thread turns to something else. */
  private publish(): void {
    this.claims.releaseAll();
    if (this.table.size !== this.published) Atomics.add(this.memory.totals, SIZE, this.table.size - this.published);
    this.published = this.table.size;
  }

  /** This thread's ranges of positions. No word of the boundaries lies in two. */
  private stripes(): [number, number][] {
    const { member, members } = this;
    const { end } = this.table;
    const width = 32 * Math.ceil(end / (32 * STRIPES * members));
    const starts = Array.from({ length: STRIPES }, (_, stripe) => (stripe * members + member) * width);
    return starts.filter((from) => from < end).map((from) => [from, Math.min(from + width, end)]);
  }

  /** The phrases that start in each of this thread's stripes. */
  private phrasesIn(scheme: Scheme): number[][] {
    return this.stripes().map((ends) => ends.map((at) => (at === 0 ? 0 : phraseAt(scheme, at - 1) + 1)));
  }

  /** This thread's share of [0, length). */
  private part(length: number): [number, number] {
    const { member, members } = this;
    return [Math.floor((length * member) / members), Math.floor((length * (member + 1)) / members)];
  }
}
