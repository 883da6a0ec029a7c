import { IntList } from "../support/int-list.js";
import type { Text } from "../support/text.js";
import { type Grammar, PAIR, type Reserve, RUN, RuleList } from "./grammar.js";
import { PairTable } from "./pair-table.js";

/** The run-length grammar of Theorem 4 (Navarro, Ochoa and Prezza): phases of locally consistent parsing, down to one symbol. */
export function runLengthGrammar(input: Text, reserve?: Reserve): Grammar {
  const text = input.symbols;
  const rules = new RuleList(input, reserve);
  let word: Int32Array = new Int32Array(text.length);
  for (let at = 0; at < text.length; at++) word[at] = rules.symbol(text[at]);
  while (word.length > 1) word = parseRound(word, rules);
  return rules.finish("rlslp");
}

/** Definition 4, in place: runs become symbols, and then each left symbol before a right one is paired with it. */
export function parseRound(word: Int32Array, rules: RuleList): Int32Array {
  const withoutRuns = replaceRuns(word, rules);
  return replacePairs(withoutRuns, chooseLeft(withoutRuns, rules), rules);
}

/** Makes a rule for each distinct pair of numbers that it is asked about. */
function ruleMaker(operation: number, rules: RuleList): (first: number, second: number) => number {
  const table = new PairTable(rules.reserve);
  const base = rules.size;
  return (first, second) => {
    const rule = base + table.numberOf(first, second);
    return rule < rules.size ? rule : rules.add(operation, first, second);
  };
}

function replaceRuns(word: Int32Array, rules: RuleList): Int32Array {
  const ruleFor = ruleMaker(RUN, rules);
  let written = 0;
  for (let start = 0, end = 0; start < word.length; start = end) {
    while (end < word.length && word[end] === word[start]) end++;
    word[written++] = end - start > 1 ? ruleFor(word[start], end - start) : word[start];
  }
  return word.subarray(0, written);
}

function replacePairs(word: Int32Array, isLeft: Uint8Array, rules: RuleList): Int32Array {
  const ruleFor = ruleMaker(PAIR, rules);
  let written = 0;
  for (let at = 0; at < word.length; at++) {
    const pairs = at + 1 < word.length && isLeft[word[at]] > isLeft[word[at + 1]];
    word[written++] = pairs ? ruleFor(word[at], word[++at]) : word[at];
  }
  return word.subarray(0, written);
}

/**
 * Jeż's choice, which pairs a quarter of the neighbours (Lemma 1): each symbol in turn takes the side that parts it from
 * most of its smaller neighbours, and the sides are swapped if more pairs then go from right to left.
 */
function chooseLeft(word: Int32Array, { size: symbols, reserve }: RuleList): Uint8Array {
  const pairs = new PairTable(reserve);
  const counts = new IntList();
  for (let at = 1; at < word.length; at++) {
    const pair = pairs.numberOf(word[at - 1], word[at]);
    if (pair === counts.length) counts.push(0);
    counts.items[pair]++;
  }
  reserve?.(6 * symbols + 4 * pairs.size);
  const [firsts, seconds] = [pairs.firsts.items, pairs.seconds.items];
  // The pairs of each symbol with smaller ones, as linked lists.
  const heads = new Int32Array(symbols).fill(-1);
  const next = new Int32Array(pairs.size);
  for (let pair = 0; pair < pairs.size; pair++) {
    const larger = Math.max(firsts[pair], seconds[pair]);
    next[pair] = heads[larger];
    heads[larger] = pair;
  }
  const isLeft = new Uint8Array(symbols);
  for (let symbol = 0; symbol < symbols; symbol++) {
    let onRight = 0;
    for (let pair = heads[symbol]; pair >= 0; pair = next[pair])
      onRight += (1 - 2 * isLeft[Math.min(firsts[pair], seconds[pair])]) * counts.items[pair];
    isLeft[symbol] = Number(onRight >= 0);
  }
  let leftToRight = 0;
  for (let pair = 0; pair < pairs.size; pair++)
    leftToRight += (isLeft[firsts[pair]] - isLeft[seconds[pair]]) * counts.items[pair];
  return leftToRight >= 0 ? isLeft : isLeft.map((side) => 1 - side);
}
