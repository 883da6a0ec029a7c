import { type Columns, chanceLength, columnsOf } from "../parse/columns.js";
import { lexParse } from "../parse/lex.js";
import { LockstepParser } from "../parse/lockstep.js";
import { type Copies, CopyList } from "../scheme/copies.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { IntList } from "../support/int-list.js";
import { linkCopies } from "./around-copies.js";
import { copiesOnKernel } from "./first-parse.js";
import { IN_INTERIOR } from "./interiors.js";
import type { Kernel } from "./kernel-index.js";

/** The columns of a kernel's positions, from copies in the text whose sources all lie to the left. */
export function columnsOnKernel({ index, interiors }: Kernel, fromLeft: Copies): Columns {
  const inText = columnsOf(fromLeft, chanceLength(lexParse(index, "classic")));
  const [places, shifts] = [new IntList(), new IntList()];
  let next = 0;
  for (const position of Int32Array.from([...inText.places, ...interiors.ends]).sort()) {
    while (next < inText.places.length && inText.places[next] <= position) next++;
    const place = interiors.toKernel(position);
    if (place === IN_INTERIOR) continue;
    places.push(place);
    shifts.push(position + inText.shifts[next - 1] - place);
  }
  const segments = inText.segments.map((start) => interiors.toKernel(start)).filter((start) => start !== IN_INTERIOR);
  return { ...inText, segments, places: places.toArray(), shifts: shifts.toArray() };
}

/** A scheme of the kernel that keeps its long copies. All between them is parsed anew, in lockstep. */
export function lockstepOnKernel(kernel: Kernel, model: Model, columns: Columns): Scheme {
  const { copies, long } = kernel.shape;
  const { starts, ends, offsets } = copiesOnKernel(kernel, model);
  const kept = new CopyList();
  for (const [copy, offset] of offsets.entries())
    if (copies.ends[copy] - copies.starts[copy] >= long) kept.add(starts[copy], ends[copy], offset);
  const { longest, fixed } = linkCopies(kernel.index, kept.finish(), model);
  return new LockstepParser(kernel.index, model, longest, columns, fixed).parse();
}
