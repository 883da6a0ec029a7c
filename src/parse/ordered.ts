import { fillDepths } from "../scheme/follow-copies.js";
import { type Model, NO_SOURCE, type Scheme, SchemeBuilder, tailOf } from "../scheme/scheme.js";
import { Neighbours } from "../suffix/neighbours.js";
import type { TextIndex } from "../suffix/text-index.js";
import { BimacroError } from "../support/errors.js";
import { badOption } from "../support/options.js";
import { alphabetOf, type Symbols } from "../support/symbols.js";
import { GENERAL_ORDER_LIMIT } from "../support/text.js";
import { formatCount, plural, quote } from "../support/wording.js";
import { extensibleParse } from "./extensible.js";

/** The smallest parse in which every position copies from one that comes before it in `order`, a list of all positions. */
export function orderedParse(
  index: TextIndex,
  model: Model,
  order: ArrayLike<number>,
  limit: number = GENERAL_ORDER_LIMIT,
): Scheme {
  const places = placesIn(order, index.length);
  if (isExtensible(index.text, order, places))
    return extensibleParse(
      index,
      model,
      index.sa.map((position) => places[position]),
    );
  if (index.length <= limit) return generalParse(index, model, places);
  const why = `the order is not extensible, and the general algorithm is limited to ${formatCount(limit)} symbols`;
  throw new BimacroError("TOO_LARGE", `${why}; raise the limit if you can wait for it`);
}

/** The order of Lemma 15: by the number of copies that lead to an explicit symbol, and then by position. */
export function inducedOrder(scheme: Scheme): Int32Array {
  const depths = new Int32Array(scheme.length + tailOf(scheme.model));
  fillDepths(scheme, depths);
  const firsts = new Int32Array(scheme.length + 1);
  for (let position = 0; position < scheme.length; position++) firsts[depths[position] + 1]++;
  for (let depth = 1; depth < firsts.length; depth++) firsts[depth] += firsts[depth - 1];
  const order = new Int32Array(scheme.length);
  for (let position = 0; position < scheme.length; position++) order[firsts[depths[position]]++] = position;
  return order;
}

function placesIn(order: ArrayLike<number>, length: number): Int32Array {
  if (order.length !== length)
    throw badOption(`the order lists ${plural(order.length, "position")}, and the text has ${formatCount(length)}`);
  const places = new Int32Array(length).fill(-1);
  for (let place = 0; place < length; place++) {
    const position = order[place];
    if (!Number.isInteger(position) || places[position] !== -1) {
      throw badOption(
        `the order must list each position from 0 to ${length - 1} once, and entry ${place} is ${quote(position)}`,
      );
    }
    places[position] = place;
  }
  return places;
}

/** Definition 9: two positions with the same symbol are in the same order as the positions after them. */
function isExtensible(text: Symbols, order: ArrayLike<number>, places: Int32Array): boolean {
  const latest = new Int32Array(alphabetOf(text)).fill(-1);
  for (let place = 0; place < text.length; place++) {
    const position = order[place];
    if (position === text.length - 1) continue;
    if (places[position + 1] < latest[text[position]]) return false;
    latest[text[position]] = places[position + 1];
  }
  return true;
}

/** Theorem 17, with the sources tried from the longest match down, so that those which cannot win are never looked at. */
function generalParse(index: TextIndex, model: Model, places: Int32Array): Scheme {
  const { text, isa, length } = index;
  const builder = new SchemeBuilder(text, model);
  const matches = new Neighbours(index);
  while (builder.position < length) {
    const start = builder.position;
    let best = 0;
    let bestSource = NO_SOURCE;
    for (matches.around(isa[start]); matches.shared > best; ) {
      const { shared } = matches;
      const source = matches.take();
      if (places[source + best] > places[start + best]) continue;
      let allowed = 0;
      while (allowed < shared && places[source + allowed] < places[start + allowed]) allowed++;
      if (allowed <= best) continue;
      best = allowed;
      bestSource = source;
    }
    builder.add(bestSource, best);
  }
  return builder.finish();
}
