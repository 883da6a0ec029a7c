import { LongMatches } from "../../support/long-matches.js";
import { transientIntegers } from "../../support/shared-memory.js";
import { type Symbols, sharedSymbols } from "../../support/symbols.js";
import { MinTree } from "../min-tree.js";
import { allocateIndex, type IndexBuffers, type TextIndex } from "../text-index.js";
import { cutIntoPieces, type Pieces, WINDOW } from "./pieces.js";

/** Beyond this share of the text in distinct pieces, induced sorting is as fast. */
const MOST_SHARE = 1 / 5;

/** What the suffix array of a repetitive text can be written out from, in parts. All of it is in shared memory. */
export interface PieceTables {
  /** The index of the *dictionary*: the distinct pieces in a row, with separators between them. */
  dictionary: IndexBuffers;
  /** For each position of the dictionary, its piece's kind. And for each kind, where its last window begins there. */
  kindAt: Int32Array;
  windows: Int32Array;
  /**
   * Kind k has the occurrences from `lists[k]` to `lists[k + 1]`, in the order of the text that follows them. Each has
   * the rank of that text among all that follow a piece, where it begins, and what it shares with the occurrence before.
   */
  lists: Int32Array;
  ranks: Int32Array;
  follows: Int32Array;
  shared: Int32Array;
  /** By such a rank: its occurrence, what that text shares with the one before, and the cells of a `MinTree` over that. */
  byRank: Int32Array;
  lcp: Int32Array;
  minima: Int32Array;
}

/** Undefined if the text is not repetitive enough. `fill` builds an index in another way. */
export function pieceTablesOf(
  { text, alphabet }: TextIndex,
  fill: (buffers: IndexBuffers) => TextIndex,
  share = MOST_SHARE,
): PieceTables | undefined {
  const pieces = cutIntoPieces(text, Math.floor(share * text.length));
  if (pieces === undefined) return undefined;
  const { symbols, begins, ...places } = dictionaryOf(text, alphabet, pieces);
  const dictionary = fill({ ...allocateIndex(symbols, alphabet + 1), separator: alphabet });
  const inOrder = Int32Array.from(begins.keys()).sort((a, b) => dictionary.isa[begins[a]] - dictionary.isa[begins[b]]);
  const names = new Int32Array(begins.length);
  for (const [name, kind] of inOrder.entries()) names[kind] = name;
  const named = pieces.kinds.map((kind) => names[kind]);
  return {
    dictionary: dictionary.buffers,
    ...places,
    ...occurrencesOf(text, pieces, fill(allocateIndex(named, names.length))),
  };
}

function dictionaryOf(
  text: Symbols,
  separator: number,
  { starts, firsts }: Pieces,
): Pick<PieceTables, "kindAt" | "windows"> & { symbols: Symbols; begins: Int32Array } {
  const pieceOf = (first: number): Symbols => text.subarray(starts[first], starts[first + 1] + WINDOW);
  // The last piece has no separator after it, and so sorts as the end of the text does.
  const length = firsts.reduce((sum, first) => sum + pieceOf(first).length + 1, -1);
  const [symbols, kindAt] = [sharedSymbols(length, separator + 1).fill(separator), transientIntegers(length)];
  const [begins, windows] = [new Int32Array(firsts.length), transientIntegers(firsts.length)];
  for (let kind = 0, at = 0; kind < firsts.length; kind++) {
    const piece = pieceOf(firsts[kind]);
    symbols.set(piece, at);
    begins[kind] = at;
    windows[kind] = at + starts[firsts[kind] + 1] - starts[firsts[kind]];
    kindAt.fill(kind, at, at + piece.length + 1);
    at += piece.length + 1;
  }
  return { symbols, begins, kindAt, windows };
}

/** `parse` is the index of the pieces' names. Rank 0 is that of the empty text after the last piece. */
function occurrencesOf(
  text: Symbols,
  { starts, kinds, firsts }: Pieces,
  parse: TextIndex,
): Omit<PieceTables, "dictionary" | "kindAt" | "windows"> {
  const count = kinds.length;
  const matches = new LongMatches(text);
  const [lcp, minima] = [transientIntegers(count + 1), transientIntegers(MinTree.cells(count + 1))];
  for (let rank = 1; rank < count; rank++) {
    const [one, other] = [parse.sa[rank] + parse.lcp[rank], parse.sa[rank - 1] + parse.lcp[rank]];
    lcp[rank + 1] = starts[one] - starts[parse.sa[rank]] + matches.forwards(starts[one], starts[other], text.length);
  }
  const tree = new MinTree(lcp, minima);
  tree.build();
  const lists = transientIntegers(firsts.length + 1);
  for (const kind of kinds) lists[kind + 1]++;
  for (let kind = 0; kind < firsts.length; kind++) lists[kind + 1] += lists[kind];
  const [ranks, follows, shared, byRank] = [count, count, count, count + 1].map(transientIntegers);
  const slots = Int32Array.from(lists);
  for (let rank = 0; rank <= count; rank++) {
    const next = rank === 0 ? count : parse.sa[rank - 1];
    if (next === 0) continue;
    const slot = slots[kinds[next - 1]]++;
    ranks[slot] = rank;
    byRank[rank] = slot;
    follows[slot] = starts[next];
    if (slot > lists[kinds[next - 1]]) shared[slot] = tree.minimum(ranks[slot - 1] + 1, rank + 1);
  }
  return { lists, ranks, follows, shared, byRank, lcp, minima };
}
