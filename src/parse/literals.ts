import { type Model, NO_SOURCE, type Scheme, schemeOf, tailOf } from "../scheme/scheme.js";
import type { Symbols } from "../support/symbols.js";

/** Every symbol explicit: where the paper's search starts. */
export function literals(text: Symbols, model: Model): Scheme {
  const size = text.length + tailOf(model);
  const starts = new Int32Array(size + 1);
  for (let phrase = 0; phrase <= size; phrase++) starts[phrase] = phrase;
  return schemeOf(text, model, starts, new Int32Array(size).fill(NO_SOURCE));
}
