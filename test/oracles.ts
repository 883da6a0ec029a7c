import { expect } from "vitest";
import { schemeFromJson } from "../src/scheme/json.js";
import { listPhrases } from "../src/scheme/scheme.js";

/** Slow and plain versions of what the product does fast. */

export function commonPrefix(text, first, second) {
  let length = 0;
  while (Math.max(first, second) + length < text.length && text[first + length] === text[second + length]) length++;
  return length;
}

export function naiveSuffixArray(text) {
  const compare = (a, b) => {
    const shared = commonPrefix(text, a, b);
    return (text[a + shared] ?? -1) - (text[b + shared] ?? -1);
  };
  return [...text.keys()].sort(compare);
}

export function occurrences(text, start, length) {
  return [...text.keys()].filter((at) => commonPrefix(text, at, start) >= length);
}

/** Each position's parent, or -1, and its explicit symbol. */
export function naiveForest(scheme) {
  const parents = [];
  const symbols = [];
  for (const [source, second, third] of listPhrases(scheme)) {
    if (source >= 0) for (let i = 0; i < second; i++) parents.push(source + i);
    if (source < 0 || third !== undefined) symbols[parents.push(-1) - 1] = third ?? second;
  }
  return { parents, symbols };
}

/** The positions from `start` up to its root; undefined if there is a cycle on the way. */
export function pathUp(parents, start) {
  const path = [];
  for (let at = start; at >= 0; at = parents[at]) if (path.push(at) > parents.length) return undefined;
  return path;
}

export function naiveDecode(scheme) {
  const { parents, symbols } = naiveForest(scheme);
  const paths = parents.slice(0, scheme.length).map((_, at) => pathUp(parents, at));
  return paths.includes(undefined) ? undefined : paths.map((path) => symbols[path.at(-1)]);
}

export function expectSchemeOf(scheme, text) {
  expect(naiveDecode(scheme)).toEqual([...text]);
}

export function schemeFile(model, phrases, fields = {}) {
  const widths = phrases.map(([source, length]) => (model === "terminated" ? length + 1 : source < 0 ? 1 : length));
  const length = widths.reduce((sum, width) => sum + width, model === "terminated" ? -1 : 0);
  return JSON.stringify({
    format: "bimacro-scheme",
    version: 1,
    model,
    length,
    size: phrases.length,
    phrases,
    ...fields,
  });
}

export const schemeFrom = (model, phrases) => schemeFromJson(schemeFile(model, phrases));

/** The size of the greedy parse in which position p may copy from q where `allowed(q, p, start, source)`. */
export function naiveGreedySize(text, model, allowed) {
  const tail = model === "terminated" ? 1 : 0;
  let size = 0;
  for (let start = 0; start < text.length + tail; size++) {
    let longest = 0;
    for (let source = 0; source < text.length; source++) {
      let length = 0;
      const most = source === start ? 0 : commonPrefix(text, start, source);
      while (length < most && allowed(source + length, start + length, start)) length++;
      longest = Math.max(longest, length);
    }
    start += Math.max(1, longest + tail);
  }
  return size;
}

/** The size of a smallest scheme, by trying every parse of 1, 2, 3, … phrases. */
export function bruteForceSize(text, model, maxHeight = Number.POSITIVE_INFINITY) {
  const tail = model === "terminated" ? 1 : 0;
  const end = text.length + tail;
  const parents = new Array(end).fill(-1);
  const owners = parents.map((_, at) => at);
  const hopsOn = (path) =>
    path.filter((at, step) => step > 0 && (parents[at] < 0 || owners[at] !== owners[path[step - 1]])).length;
  const fits = (start, phrases) => {
    if (start === end || phrases === 0) return start === end;
    for (let length = text.length - start; length > 1 - tail; length--) {
      for (const source of occurrences(text, start, length)) {
        for (let i = 0; i < length; i++) parents[start + i] = source + i;
        owners.fill(start, start, start + length);
        const paths = parents.map((_, at) => pathUp(parents, at));
        const isValid = paths.every((path) => path !== undefined && (maxHeight > end || hopsOn(path) <= maxHeight));
        const found = isValid && fits(start + length + tail, phrases - 1);
        parents.fill(-1, start);
        if (found) return true;
      }
    }
    return fits(start + 1, phrases - 1);
  };
  let size = 0;
  while (!fits(0, size)) size++;
  return size;
}

export function failure(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  return undefined;
}

/** Each position's height, by the definition: a step that stays in its own copy is no hop. */
export function naiveHeights(scheme) {
  const { parents } = naiveForest(scheme);
  const phraseOf = (position) => scheme.starts.findLastIndex((start) => start <= position);
  const isHop = (at) => parents[at] >= 0 && (parents[parents[at]] < 0 || phraseOf(parents[at]) !== phraseOf(at));
  return parents.map((_, start) => pathUp(parents, start).filter(isHop).length);
}

export const naiveHeight = (scheme) => Math.max(0, ...naiveHeights(scheme));

/** Where two long texts part, and what each has there; undefined if they are equal. */
export function firstDifference(found, wanted) {
  for (let at = 0; at < Math.max(found.length, wanted.length); at++)
    if (found[at] !== wanted[at]) return { at, found: found[at], wanted: wanted[at] };
  return undefined;
}
