import { toTerminated } from "../scheme/convert.js";
import { type Model, NO_SOURCE, type Scheme, SchemeBuilder } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";

const SHORTEST_COPY = 2;
const END = -1;

/**
 * lcpcomp (Dinklage, Fischer, Köppl, Löbel and Sadakane): the longest remaining LCP entry becomes a copy of the suffix
 * before it in order, the entries inside it go, and those that reach into it are cut short. What is left is explicit.
 */
export function lcpcomp(index: TextIndex, model: Model): Scheme {
  const { text, sa, isa, length: n } = index;
  const lengths = chooseCopies(index);
  const builder = new SchemeBuilder(text, "classic");
  while (builder.position < n) {
    const copied = Math.max(0, -lengths[builder.position]);
    builder.add(copied > 0 ? sa[isa[builder.position] - 1] : NO_SOURCE, copied);
  }
  return model === "classic" ? builder.finish() : toTerminated(builder.finish(), text);
}

/** Minus the length of the copy that starts at each position. An entry waits in the list of a length that it once had. */
function chooseCopies({ isa, lcp, length: n }: TextIndex): Int32Array {
  const lengths = new Int32Array(n);
  let longest = 0;
  for (let position = 0; position < n; position++) lengths[position] = lcp[isa[position]];
  for (let position = 0; position < n; position++) longest = Math.max(longest, lengths[position]);
  const heads = new Int32Array(longest + 1).fill(END);
  const next = new Int32Array(n);
  const enlist = (position: number): void => {
    next[position] = heads[lengths[position]];
    heads[lengths[position]] = position;
  };
  for (let position = n - 1; position >= 0; position--) enlist(position);
  for (let length = longest; length >= SHORTEST_COPY; length--) {
    for (let start = heads[length], following = END; start !== END; start = following) {
      following = next[start];
      if (lengths[start] === length) {
        for (let before = Math.max(0, start - length); before < start; before++)
          lengths[before] = Math.min(lengths[before], start - before);
        lengths.fill(0, start, start + length)[start] = -length;
      } else if (lengths[start] >= SHORTEST_COPY) enlist(start);
    }
  }
  return lengths;
}
