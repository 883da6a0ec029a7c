import { NO_SOURCE, type Scheme } from "../scheme/scheme.js";
import { matchLength } from "../support/match-length.js";
import type { Text } from "../support/text.js";
import { type Grammar, PAIR, type Reserve, RUN, RuleList, SLICE } from "./grammar.js";

/**
 * The internal collage system of Theorem 30 (Navarro, Ochoa and Prezza), from a classic left-to-right parse.
 * A phrase takes two rules, and one that overlaps its source three, with two more for an incomplete last period.
 * Those two are saved where the next phrase can take that period over.
 */
export function collageSystem(input: Text, { starts, sources, size }: Scheme, reserve?: Reserve): Grammar {
  const text = input.symbols;
  const rules = new RuleList(input, reserve);
  let prefix = -1;
  let covered = 0;
  const append = (rule: number, length: number): void => {
    prefix = prefix < 0 ? rule : rules.add(PAIR, prefix, rule);
    covered += length;
  };
  const slice = (start: number, length: number): number =>
    length === covered ? prefix : rules.add(SLICE, prefix, start, length);
  const nextTakesOver = (phrase: number): boolean => {
    if (phrase === size || sources[phrase] === NO_SOURCE) return false;
    const distance = starts[phrase] - sources[phrase];
    const leftOver = starts[phrase] - covered;
    return distance <= covered && matchLength(text, covered, covered - distance, leftOver) === leftOver;
  };
  for (let phrase = 0; phrase < size; phrase++) {
    const end = starts[phrase + 1];
    const period = starts[phrase] - sources[phrase];
    if (sources[phrase] === NO_SOURCE) append(rules.symbol(text[covered]), 1);
    else if (end - covered >= period) {
      const times = Math.floor((end - covered) / period);
      const once = slice(covered - period, period);
      append(times > 1 ? rules.add(RUN, once, times) : once, times * period);
      if (nextTakesOver(phrase + 1)) continue;
    }
    if (covered < end) append(slice(covered - period, end - covered), end - covered);
  }
  return rules.finish("collage");
}
