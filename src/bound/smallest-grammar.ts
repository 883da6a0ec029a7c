import { type Grammar, RuleList } from "../grammar/grammar.js";
import { alphabetSize } from "../measure/substrings.js";
import { lz77NoOverlap } from "../parse/lz77.js";
import type { TextIndex } from "../suffix/text-index.js";
import type { Text } from "../support/text.js";
import { IntegerProgram } from "./integer-program.js";

/** Beyond these HiGHS does not get past its first relaxation in any useful time. */
export const LONGEST_FOR_PROOF = 5000;
const MOST_ENTRIES = 2_000_000;

/** Rytter's bound on g, the rules of a smallest straight-line program. */
export function simpleGrammarBound(index: TextIndex): number {
  return Math.max(0, lz77NoOverlap(index, "classic").size + alphabetSize(index.text) - 1);
}

export interface GrammarProof {
  /** g is at least this. */
  lowerBound: number;
  /** The best that HiGHS has found, if any. */
  grammar?: Grammar;
}

/** For each start and length, the column that says whether the stretch is a phrase, and whether it is a source. */
interface Columns {
  phrases: number[][];
  sources: number[][];
}

/**
 * Finds g as satcomp does (Bannai et al.), from a grammar's own parse. Its phrases are symbols, or copies of a *source*:
 * a stretch of whole phrases further left. No two sources cross, and m phrases make m + σ − 1 rules.
 * `known` is the size of some grammar. Undefined if the program is too large, or HiGHS ends without a bound.
 */
export async function proveGrammar(
  index: TextIndex,
  text: Text,
  known: number,
  secondsLeft: () => number,
): Promise<GrammarProof | undefined> {
  const program = new IntegerProgram();
  const columns = addCopies(program, index);
  if (columns === undefined || !addTree(program, columns)) return undefined;
  const symbolRules = alphabetSize(index.text) - 1;
  const outcome = await program.solve(secondsLeft, known - symbolRules);
  if (outcome === undefined) return undefined;
  const [phrases, sources] = [columns.phrases, columns.sources].map((table) =>
    table.map((row) => row.flatMap((column, length) => (outcome.isTaken(column) ? [length] : []))),
  );
  const grammar = phrases[0].length > 0 ? grammarOf(text, phrases, sources) : undefined;
  return { lowerBound: outcome.bound + symbolRules, grammar: grammar };
}

/** A copy needs a source of its string to its left, and a smallest grammar has at most one of each string. */
function addCopies(program: IntegerProgram, index: TextIndex): Columns | undefined {
  const { sa, lcp, length: n } = index;
  const phrases = Array.from({ length: n }, (): number[] => []);
  const sources = Array.from({ length: n }, (): number[] => []);
  for (const row of phrases) row[1] = program.addColumn(1);
  for (let rank = 0; rank < n; rank++) {
    for (let length = Math.max(2, lcp[rank] + 1); length <= lcp[rank + 1]; length++) {
      const starts = [...sa.slice(rank, index.rangeEnd(rank, length)).sort()];
      const early = starts.filter((start) => start + length <= starts[starts.length - 1]);
      if (early.length === 0) break;
      for (const start of early) {
        sources[start][length] = program.addColumn(0);
        program.put(sources[start][length], 1);
      }
      program.endRow(0, 1);
      for (const start of starts.filter((each) => each >= starts[0] + length)) {
        phrases[start][length] = program.addColumn(1);
        program.put(phrases[start][length], -1);
        for (const source of early) if (source + length <= start) program.put(sources[source][length], 1);
        program.endRow(0);
        if (program.entries > MOST_ENTRIES) return undefined;
      }
    }
  }
  return { phrases, sources };
}

/** The phrases are a path through the text, and the sources nest above them. False if that takes too many entries. */
function addTree(program: IntegerProgram, { phrases, sources }: Columns): boolean {
  const endingAt = Array.from({ length: phrases.length + 1 }, (): number[] => []);
  const putAll = (columns: number[], factor: number): void =>
    columns.forEach((column) => void program.put(column, factor));
  for (const [start, row] of phrases.entries()) {
    for (let length = 1; length < row.length; length++) endingAt[start + length][length] = row[length];
    putAll(row, 1);
    putAll(endingAt[start], -1);
    program.endRow(Number(start === 0), Number(start === 0));
  }
  // Whether a source of at least this length starts here.
  const reaching = sources.map((row) => row.map(() => program.addColumn(0)));
  const implies = (column: number, anyOf: number[]): void => {
    program.put(column, -1);
    putAll(anyOf, 1);
    program.endRow(0);
  };
  for (const [start, row] of sources.entries()) {
    for (let length = 2; length < row.length; length++) {
      implies(row[length], phrases[start].slice(0, length));
      implies(row[length], endingAt[start + length].slice(0, length));
      implies(row[length], [reaching[start][length]]);
      if (length > 2) implies(reaching[start][length], [reaching[start][length - 1]]);
      for (let inside = 1; inside < length; inside++) {
        const crossing = reaching[start + inside][length - inside + 1];
        if (crossing === undefined) continue;
        putAll([row[length], crossing], 1);
        program.endRow(0, 1);
      }
      if (program.entries > MOST_ENTRIES) return false;
    }
  }
  return true;
}

/** From the lengths of the phrase and of the sources that start at each position. */
function grammarOf(text: Text, phrases: number[][], sources: number[][]): Grammar {
  const { symbols } = text;
  const rules = new RuleList(text);
  const made = new Map<string, number>();
  // Sources lie to the left of their copies, and so have their rules by the time that those ask.
  const ruleFor = (start: number, length: number): number => {
    if (length === 1) return rules.symbol(symbols[start]);
    const string = symbols.subarray(start, start + length).join();
    if (phrases[start][0] === length) return made.get(string) as number;
    const parts: number[] = [];
    for (let at = start; at < start + length; ) {
      const most = at === start ? length - 1 : start + length - at;
      const part = sources[at].findLast((each) => each <= most) ?? phrases[at][0];
      parts.push(ruleFor(at, part));
      at += part;
    }
    const rule = rules.join(Int32Array.from(parts));
    made.set(string, rule);
    return rule;
  };
  ruleFor(0, symbols.length);
  return rules.finish("smallest");
}
