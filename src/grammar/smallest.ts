import type { TextIndex } from "../suffix/text-index.js";
import { Random } from "../support/random.js";
import type { Text } from "../support/text.js";
import { GrammarAnnealer } from "./annealer.js";
import { FlatGrammar } from "./flat-grammar.js";
import type { Grammar } from "./grammar.js";

/** Temperatures, in rules. Prose, code and histories all do about best between these. */
const [HOT, COLD] = [0.28, 0.13];
const BATCH = 2048;
/** A smaller grammar is written down once there have been this many steps for each rule since the last one. */
const STEPS_PER_SAVING = 100;

export interface GrammarTask {
  /** A straight-line program of the text. */
  start: Grammar;
  /** It ends at this many rules. */
  target: number;
  seed: number;
}

/** The smallest straight-line program that annealing finds. `spent` gives the share of the budget that some steps have used. */
export function annealGrammar(
  index: TextIndex,
  text: Text,
  { start, target, seed }: GrammarTask,
  spent: (steps: number) => number,
): Grammar {
  let best: Grammar = { ...start, kind: "smallest" };
  if (best.size <= target || spent(0) >= 1) return best;
  const grammar = new FlatGrammar(index, start);
  const annealer = new GrammarAnnealer(index, grammar, new Random(seed));
  const symbolRules = start.size - grammar.pairs;
  for (let steps = BATCH, savedAt = 0, share = 0; share < 1 && best.size > target; steps += BATCH) {
    annealer.run(BATCH, HOT * (COLD / HOT) ** share, target - symbolRules);
    share = spent(steps);
    const size = grammar.pairs + symbolRules;
    if (size >= best.size || (size > target && share < 1 && steps - savedAt < STEPS_PER_SAVING * size)) continue;
    best = grammar.toGrammar(text);
    savedAt = steps;
  }
  return best;
}
