import { type Model, NO_SOURCE, type Scheme, SchemeBuilder } from "../scheme/scheme.js";
import { LookAhead } from "../suffix/look-ahead.js";
import type { TextIndex } from "../suffix/text-index.js";

/** The size of the classic lex-parse, in no memory. Where phrases are many, the other greedy parses have about as many. */
export function lexSize({ isa, lcp, length }: TextIndex): number {
  let size = 0;
  for (let position = 0; position < length; size++) position += Math.max(1, lcp[isa[position]]);
  return size;
}

/** The lex-parse (Navarro, Ochoa and Prezza, Definition 11): each phrase copies from the suffix just before its own. */
export function lexParse(index: TextIndex, model: Model): Scheme {
  const { text, sa, isa, lcp, length } = index;
  const builder = new SchemeBuilder(text, model);
  const lookAhead = new LookAhead(index);
  while (builder.position < length) {
    lookAhead.from(builder.position);
    const rank = isa[builder.position];
    builder.add(rank > 0 ? sa[rank - 1] : NO_SOURCE, lcp[rank]);
  }
  return builder.finish();
}
