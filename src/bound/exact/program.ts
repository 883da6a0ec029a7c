import type { Scheme } from "../../scheme/scheme.js";
import { tailOf } from "../../scheme/scheme.js";
import type { Phrase } from "./allowed-phrases.js";
import { ANY_SOURCE } from "./allowed-phrases.js";
import { PHRASE_COST } from "./cheapest-parse.js";
import type { NumberedCut, WeightedCut } from "./cuts.js";
import type { ValuedPhrase } from "./separation.js";

export interface Column extends Phrase {
  /** The last solve in which it had a value. */
  usedAt: number;
}

export interface Row extends NumberedCut {
  /** The last solve in which it had a weight. */
  usedAt: number;
}

export interface LpSolution {
  value: number;
  phrases: ValuedPhrase[];
  /** The cuts that have a weight. */
  weights: (WeightedCut & { cut: number })[];
}

/** The phrases and the cuts that a linear program holds at present, and which of the phrases meet which cuts. */
export class Program {
  columns: Column[] = [];
  rows: Row[] = [];
  solves = 0;
  readonly end: number;
  private readonly tail: number;
  private columnsByStart: number[][] = [];
  /** For each position, three numbers for each corner there: its row, and its first start and last end. */
  private cornersAt: number[][] = [];
  private cuts = new Set<number>();

  /** Any scheme of the text tells its length and the model. */
  constructor({ starts, size, model }: Scheme) {
    this.end = starts[size];
    this.tail = tailOf(model);
    this.keepOnly([], []);
  }

  hasCut(cut: number): boolean {
    return this.cuts.has(cut);
  }

  /** Adds those that are new, and returns the rows that each of them meets. */
  addPhrases(phrases: Phrase[]): number[][] {
    const added: number[][] = [];
    const metBy = new Int32Array(this.rows.length).fill(-1);
    for (const phrase of phrases) {
      const { start, end, offset } = phrase;
      if (this.columnsByStart[start].some((at) => this.columns[at].end === end && this.columns[at].offset === offset))
        continue;
      const met: number[] = [];
      for (let position = start; position < end; position++) {
        const corners = this.cornersAt[position];
        for (let at = 0; at < corners.length; at += 3) {
          if (corners[at + 1] > start || corners[at + 2] < end || metBy[corners[at]] === added.length) continue;
          if (this.staysIn(this.rows[corners[at]].set, phrase, position)) continue;
          metBy[corners[at]] = added.length;
          met.push(corners[at]);
        }
      }
      added.push(met);
      this.columnsByStart[start].push(this.columns.push({ start, end, offset, usedAt: this.solves }) - 1);
    }
    return added;
  }

  /** Returns the columns that meet each cut. */
  addCuts(cuts: NumberedCut[]): number[][] {
    const { columns, columnsByStart } = this;
    const metBy = new Int32Array(columns.length).fill(-1);
    return cuts.map(({ cut, set, corners }) => {
      const meeting: number[] = [];
      for (let at = 0; at < corners.length; at += 3) {
        for (let start = corners[at + 1]; start <= corners[at]; start++) {
          for (const column of columnsByStart[start]) {
            const { end } = columns[column];
            if (end <= corners[at] || end > corners[at + 2] || metBy[column] === cut) continue;
            if (this.staysIn(set, columns[column], corners[at])) continue;
            metBy[column] = cut;
            meeting.push(column);
          }
        }
      }
      this.indexRow(this.rows.push({ cut, set, corners, usedAt: this.solves }) - 1);
      return meeting;
    });
  }

  /** Notes what a solve has used, and gathers its solution. Values up to `least` count as 0. */
  solutionOf(value: number, values: ArrayLike<number>, weightOf: (row: number) => number, least: number): LpSolution {
    const solution: LpSolution = { value, phrases: [], weights: [] };
    this.solves++;
    for (const [at, column] of this.columns.entries()) {
      if (values[at] <= least) continue;
      column.usedAt = this.solves;
      solution.phrases.push({ start: column.start, end: column.end, offset: column.offset, value: values[at] });
    }
    for (const [at, row] of this.rows.entries()) {
      const weight = Math.round(weightOf(at) * PHRASE_COST);
      if (!(weight > 0)) continue;
      row.usedAt = this.solves;
      solution.weights.push({ cut: row.cut, set: row.set, corners: row.corners, weight });
    }
    return solution;
  }

  keepOnly(columns: Column[], rows: Row[]): void {
    this.columns = columns;
    this.rows = rows;
    this.columnsByStart = Array.from({ length: this.end }, () => []);
    this.cornersAt = Array.from({ length: this.end }, () => []);
    this.cuts = new Set();
    for (const [at, { start }] of columns.entries()) this.columnsByStart[start].push(at);
    for (const row of rows.keys()) this.indexRow(row);
  }

  /** Whether the phrase names a source that copies the position from within the set. */
  private staysIn(set: number[], { end, offset }: Phrase, position: number): boolean {
    return offset !== ANY_SOURCE && position < end - this.tail && set.includes(position + offset);
  }

  private indexRow(row: number): void {
    const { cut, corners } = this.rows[row];
    this.cuts.add(cut);
    for (let at = 0; at < corners.length; at += 3)
      this.cornersAt[corners[at]].push(row, corners[at + 1], corners[at + 2]);
  }
}

export function phrasesOf({ starts, size }: Scheme): Phrase[] {
  return Array.from({ length: size }, (_, phrase) => ({
    start: starts[phrase],
    end: starts[phrase + 1],
    offset: ANY_SOURCE,
  }));
}
