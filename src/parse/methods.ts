import type { Model, Scheme } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import { bwtScheme } from "./bwt.js";
import { lcpcomp } from "./lcpcomp.js";
import { lexParse } from "./lex.js";
import { lockstep } from "./lockstep.js";
import { lz77, lz77NoOverlap } from "./lz77.js";
import { publishedLzrr } from "./lzrr.js";

/** The parses that need nothing but the text. */
export const PARSES = {
  lz77,
  "lz77-no-overlap": lz77NoOverlap,
  lex: lexParse,
  bwt: bwtScheme,
  lcpcomp,
  lzrr: publishedLzrr,
  lockstep,
} satisfies Record<string, (index: TextIndex, model: Model) => Scheme>;
