import type { CoarseText } from "../../coarse/coarse-text.js";
import { coarseTextOf, copiesInTokens } from "../../coarse/coarse-text.js";
import type { Cuts } from "../../coarse/cuts.js";
import { cutPart } from "../../coarse/cuts.js";
import { parseWithin } from "../../height/parse-within.js";
import { parseAround } from "../../kernel/around-copies.js";
import type { Copies } from "../../kernel/copies.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { TextIndex } from "../../suffix/text-index.js";

/** A pool thread's work on a coarse text, in the order in which one is built. */
export class CoarseHost {
  cut(text: Uint8Array, rounds: number, part: number): Cuts {
    return cutPart(text, rounds, part);
  }

  name(text: Uint8Array, rounds: number, parts: Cuts[]): CoarseText {
    return coarseTextOf(text, rounds, parts);
  }

  project(coarse: CoarseText, index: IndexBuffers, copies: Copies, maxHeight: number | undefined): Scheme {
    const around = [new TextIndex(index), copiesInTokens(coarse, copies), "classic"] as const;
    return maxHeight === undefined ? parseAround(...around) : parseWithin(...around, { maxHeight });
  }
}
