import { NO_SOURCE, type Scheme, schemeOf } from "../scheme/scheme.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import type { Symbols } from "../support/symbols.js";
import { IN_INTERIOR, Interiors } from "./interiors.js";
import type { Kernel, KernelTables } from "./kernel-index.js";

/** The scheme of the text that a scheme of its kernel stands for. It has the same size. */
export function lift(scheme: Scheme, text: Symbols, { shape, images }: KernelTables): Scheme {
  const interiors = new Interiors(shape);
  const byBase = new SortedLookup(images.bases, images.first + images.parents.length);
  const starts = scheme.starts.map((start) => interiors.toText(start));
  const sources = scheme.sources.map((source, phrase) => {
    if (source >= images.first) return starts[phrase] + images.offsets[byBase.lastUpTo(source)];
    if (source !== NO_SOURCE) return interiors.toText(source);
    // An interior's symbol on its own looks explicit, and is a copy of the interior.
    const isInterior = starts[phrase + 1] - starts[phrase] > 1;
    return isInterior ? starts[phrase] + interiors.offsets[interiors.lastStartedBy(starts[phrase])] : NO_SOURCE;
  });
  return schemeOf(text, scheme.model, starts, sources);
}
/** Another scheme's boundaries, as far as the kernel has them, and no sources: all that a graft needs of a partner. */
export function projectBoundaries(scheme: Scheme, { interiors, index }: Kernel): Scheme {
  const starts = scheme.starts.map((start) => interiors.toKernel(start)).filter((start) => start !== IN_INTERIOR);
  return schemeOf(index.text, scheme.model, starts, new Int32Array(starts.length - 1).fill(NO_SOURCE));
}
