import { IntList } from "../../support/int-list.js";
import { sortFront } from "../../support/sort.js";
import { MinTree } from "../min-tree.js";
import { TextIndex } from "../text-index.js";
import { WINDOW } from "./pieces.js";
import type { PieceTables } from "./tables.js";

/**
 * Fills `sa` and `lcp` for the groups whose first rank lies in [from, to). A *group* is the suffixes of the text that
 * begin with the same suffix of a piece. The dictionary gives the order of the groups, and what follows the pieces that within each.
 */
export function writeOutSuffixes(index: TextIndex, from: number, to: number, tables: PieceTables): void {
  const { kindAt, windows, lists } = tables;
  const { sa, lcp, length } = new TextIndex(tables.dictionary);
  const writer = new GroupWriter(index, tables);
  const kinds = new IntList();
  for (let rank = 0, filled = 0, common = 0; rank < length && filled < to; ) {
    common = Math.min(common, lcp[rank]);
    const before = windows[kindAt[sa[rank]]] - sa[rank];
    if (before <= 0) {
      rank++;
      continue;
    }
    const first = filled;
    kinds.length = 0;
    do {
      const kind = kindAt[sa[rank++]];
      kinds.push(kind);
      filled += lists[kind + 1] - lists[kind];
    } while (rank < length && lcp[rank] >= before + WINDOW && kinds.items[0] !== windows.length - 1);
    if (first >= from) writer.write(kinds, before, first, common);
    common = index.length;
  }
}

class GroupWriter {
  private readonly index: TextIndex;
  private readonly tables: PieceTables;
  private readonly tree: MinTree;
  /** The occurrences of all kinds but the most frequent, by their ranks. */
  private readonly rare = new IntList();

  constructor(index: TextIndex, tables: PieceTables) {
    this.index = index;
    this.tables = tables;
    this.tree = new MinTree(tables.lcp, tables.minima);
  }

  /** Its suffixes begin `before` symbols ahead of the next piece, have ranks from `first` on, and share `common` with the group before. */
  write(kinds: IntList, before: number, first: number, common: number): void {
    const { lists, ranks, follows, shared, byRank } = this.tables;
    const { sa, lcp } = this.index;
    const frequent = this.setRareAside(kinds);
    const { items: rare, length: rareCount } = this.rare;
    const end = lists[frequent + 1];
    for (let own = lists[frequent], other = 0, rank = first, last = -2; own < end || other < rareCount; rank++) {
      const isOwn = other === rareCount || (own < end && ranks[own] < rare[other]);
      const occurrence = isOwn ? own++ : byRank[rare[other++]];
      sa[rank] = follows[occurrence] - before;
      if (rank === first) lcp[rank] = common;
      else if (occurrence === last + 1 && shared[occurrence] > 0) lcp[rank] = before + shared[occurrence];
      else lcp[rank] = before + this.tree.minimum(ranks[last] + 1, ranks[occurrence] + 1);
      last = occurrence;
    }
  }

  /** Returns the most frequent kind. In a collection it has nearly all occurrences, which need no sorting. */
  private setRareAside({ items, length }: IntList): number {
    const { rare } = this;
    const { lists, ranks } = this.tables;
    let frequent = items[0];
    for (let at = 1; at < length; at++)
      if (lists[items[at] + 1] - lists[items[at]] > lists[frequent + 1] - lists[frequent]) frequent = items[at];
    rare.length = 0;
    for (let at = 0; at < length; at++) {
      if (items[at] === frequent) continue;
      for (let occurrence = lists[items[at]]; occurrence < lists[items[at] + 1]; occurrence++)
        rare.push(ranks[occurrence]);
    }
    sortFront(rare.items, rare.length);
    return frequent;
  }
}
