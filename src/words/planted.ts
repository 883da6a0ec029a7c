import { NO_CYCLE, resolveCopies } from "../scheme/follow-copies.js";
import { copyLength, NO_SOURCE, phraseAt, type Scheme } from "../scheme/scheme.js";
import { Random } from "../support/random.js";
import { alphabetOf } from "./families.js";

/**
 * The generator of Russo et al.: a random terminated scheme whose `symbols` phrases all end in different symbols, the
 * last in the end marker. No scheme of its text is smaller, since each symbol has to be explicit somewhere.
 */
export function plantScheme(length: number, symbols: number, seed: number): Scheme {
  const random = new Random(seed);
  for (;;) {
    const scheme = drawPhrases(length, symbols, random);
    const drawSource = (phrase: number): void => {
      scheme.sources[phrase] = random.below(length - copyLength(scheme, phrase) + 1);
    };
    for (let phrase = 0; phrase < symbols; phrase++) {
      if (scheme.starts[phrase + 1] - scheme.starts[phrase] > 1) drawSource(phrase);
      else scheme.sources[phrase] = NO_SOURCE;
    }
    // Some boundaries allow no valid sources at all, so those are drawn again after a while.
    for (let repairs = 0; repairs < 8 * symbols; repairs++) {
      const onCycle = resolveCopies(scheme);
      if (onCycle === NO_CYCLE) return scheme;
      drawSource(phraseAt(scheme, onCycle));
    }
  }
}

function drawPhrases(length: number, size: number, random: Random): Scheme {
  const ends = new Set<number>();
  while (ends.size < size - 1) ends.add(1 + random.below(length));
  const starts = Int32Array.from([0, ...ends, length + 1]).sort();
  const symbols = Uint8Array.from([...alphabetOf(size - 1), 0]);
  return { model: "terminated", length, size, starts, sources: new Int32Array(size), symbols };
}
