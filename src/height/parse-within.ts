import type { HeightLimit } from "../anneal/forests/height-forest.js";
import { HeightForest } from "../anneal/forests/height-forest.js";
import { extendCopies } from "../kernel/around-copies.js";
import { imagesOf } from "../kernel/kernel-index.js";
import type { Copies } from "../scheme/copies.js";
import { CopyList, schemeOfCopies } from "../scheme/copies.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { tailOf } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import { NEVER_STOP, type ShouldStop } from "../support/stop.js";
import { parseGaps } from "./gaps.js";

/**
 * A scheme that keeps a limit on the height. It has the given copies as far as they keep it, extended while they match,
 * and the gaps between them are parsed with the hops that they leave. Their places are those of the index, and an offset
 * may lead to an image. In the terminated model they must lie a position apart.
 */
export function parseWithin(
  index: TextIndex,
  given: Copies,
  model: Model,
  limit: HeightLimit,
  shouldStop: ShouldStop = NEVER_STOP,
): Scheme {
  const images = imagesOf(index);
  const forest = new HeightForest(index.length, images, limit);
  const copies = linkCopies(forest, given, tailOf(model));
  // The hops that the copies leave are for the gaps.
  const whole = forest.limit;
  forest.limit = 0;
  for (let position = 0; position < index.length; position++)
    forest.limit = Math.max(forest.limit, forest.burdenOf(position));
  extendCopies(index, copies, model, (at, copy) => {
    const [start, end, offset] = [copies.starts[copy], copies.ends[copy], copies.offsets[copy]];
    // Once a copy overlaps its source, all its parents depend on its ends.
    const staysApart = start + offset >= images.first || end - start < Math.abs(offset);
    return staysApart && forest.linkEach(at, at + 1, offset) > at;
  });
  forest.limit = whole;
  return schemeOfCopies(index.text, model, copies, parseGaps(index, forest, copies, tailOf(model), shouldStop));
}

/** A position that does not fit is left out of its copy. */
function linkCopies(forest: HeightForest, { starts, ends, offsets }: Copies, tail: number): Copies {
  const list = new CopyList();
  for (const [copy, offset] of offsets.entries()) {
    for (let from = starts[copy], to = ends[copy]; from < ends[copy]; from = to + 1) {
      to = ends[copy];
      // In a copy that overlaps its source the parents depend on its ends, so a shorter one is linked anew.
      for (let stuck = forest.linkEach(from, to, offset); stuck < to; stuck = forest.linkEach(from, to, offset)) {
        forest.cut(from, stuck);
        to = stuck;
      }
      forest.settle();
      if (to - from + tail > 1) list.add(from, to, offset);
      else forest.cut(from, to);
    }
  }
  return list.finish();
}
