import { type Model, NO_SOURCE, type Scheme, SchemeBuilder } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";

/** The lex-parse (Navarro, Ochoa and Prezza, Definition 11): each phrase copies from the suffix just before its own. */
export function lexParse({ text, sa, isa, lcp, length }: TextIndex, model: Model): Scheme {
  const builder = new SchemeBuilder(text, model);
  while (builder.position < length) {
    const rank = isa[builder.position];
    builder.add(rank > 0 ? sa[rank - 1] : NO_SOURCE, lcp[rank]);
  }
  return builder.finish();
}
