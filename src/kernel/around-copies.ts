import { LongestCopies } from "../parse/longest-copies.js";
import { LzrrParser } from "../parse/lzrr.js";
import type { Copies } from "../scheme/copies.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { tailOf } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import type { Images } from "./images.js";
import { imagesOf } from "./kernel-index.js";

/**
 * A scheme in which each of the copies is a phrase. They are first extended, the longest first, while they match and
 * close no cycle, and LZRR parses what is left between them. Their places are those of the index, and an offset may
 * lead to an image. In the terminated model they must lie a position apart.
 */
export function parseAround(index: TextIndex, copies: Copies, model: Model): Scheme {
  const { longest, fixed } = linkCopies(index, copies, model);
  const { starts, ends, offsets } = fixed;
  const parser = new LzrrParser(index, model, longest);
  for (const [copy, offset] of offsets.entries()) {
    parser.parseUpTo(starts[copy]);
    parser.builder.add(starts[copy] + offset, ends[copy] - starts[copy]);
  }
  return parser.finish();
}

/** The copies as they are once extended, and the greedy choice for what is left between them. */
export function linkCopies(index: TextIndex, copies: Copies, model: Model): { fixed: Copies; longest: LongestCopies } {
  const images = imagesOf(index);
  const [starts, ends, offsets] = [copies.starts.slice(), copies.ends.slice(), copies.offsets];
  const longest = new LongestCopies(index, { tail: tailOf(model), positions: images.first });
  for (const [copy, offset] of offsets.entries()) {
    for (let at = starts[copy]; at < ends[copy]; at++) longest.link(at, images.parentFor(at + offset));
  }
  const fixed = { starts, ends, offsets };
  extendCopies(index, fixed, model, (at, copy) => longest.linkUnlessCyclic(at, images.parentFor(at + offsets[copy])));
  return { fixed, longest };
}

/** Extends the copies in place, the longest first, over each next position that matches and that `links` takes. */
export function extendCopies(
  index: TextIndex,
  { starts, ends, offsets }: Copies,
  model: Model,
  links: (position: number, copy: number) => boolean,
): void {
  const [images, tail] = [imagesOf(index), tailOf(model)];
  const longestFirst = Int32Array.from(starts.keys()).sort((a, b) => ends[b] - starts[b] - (ends[a] - starts[a]));
  for (const copy of longestFirst) {
    const offset = offsets[copy];
    const takes = (at: number): boolean =>
      hasEqualSource(index, images, starts[copy] + offset, at, offset) && links(at, copy);
    const low = copy > 0 ? ends[copy - 1] + tail : 0;
    const high = copy + 1 < starts.length ? starts[copy + 1] - tail : index.length;
    while (starts[copy] > low && takes(starts[copy] - 1)) starts[copy]--;
    while (ends[copy] < high && takes(ends[copy])) ends[copy]++;
  }
}

/** Whether a copy from `source`, at this offset, would match at a position next to it. */
function hasEqualSource(
  { text, separator }: TextIndex,
  images: Images,
  source: number,
  at: number,
  offset: number,
): boolean {
  if (text[at] === separator) return false;
  return source >= images.first ? images.extent(at + offset, 1, 1) > 0 : text[at] === text[at + offset];
}
