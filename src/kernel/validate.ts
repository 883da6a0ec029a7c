import type { Scheme } from "../scheme/scheme.js";
import { copyLength, NO_SOURCE, SchemeBuilder, tailOf } from "../scheme/scheme.js";
import { invalidScheme, verifyOn } from "../scheme/validate.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import type { Symbols } from "../support/symbols.js";
import { Interiors } from "./interiors.js";
import type { KernelTables } from "./kernel-index.js";
import { lift } from "./lift.js";
import type { KernelShape } from "./shape.js";

/** Throws unless a stored shape's copies are in order, match the text and close no cycle. */
export function verifyShape({ copies: { starts, ends, offsets }, margin, long }: KernelShape, text: Symbols): void {
  const builder = new SchemeBuilder(text, "classic");
  if (long < 2 * margin + 2) throw invalidScheme("the kernel's long copies have no interiors");
  for (let copy = 0; copy < starts.length; copy++) {
    if (starts[copy] < builder.position || ends[copy] <= starts[copy] || ends[copy] > text.length)
      throw invalidScheme(`copy ${copy} of the kernel is out of order`);
    const source = starts[copy] + offsets[copy];
    if (source < 0 || source + ends[copy] - starts[copy] > text.length)
      throw invalidScheme(`copy ${copy} of the kernel is out of range`);
    builder.explicitUpTo(starts[copy]);
    builder.add(source, ends[copy] - starts[copy]);
  }
  builder.explicitUpTo(text.length);
  verifyOn(builder.finish(), text);
}

/** Throws unless a chain can work on a stored scheme of a kernel, and it stands for a valid scheme of the text. */
export function verifyOnKernel(scheme: Scheme, text: Symbols, kernel: KernelTables): void {
  const { first, bases, lows, highs, parents } = kernel.images;
  const interiors = new Interiors(kernel.shape);
  const byBase = new SortedLookup(bases, first + parents.length);
  const isPlain = (from: number, to: number): boolean =>
    from >= 0 && to <= scheme.length && interiors.lastBefore(from) === interiors.lastBefore(to);
  const fits = (phrase: number): boolean => {
    const [start, end, source] = [scheme.starts[phrase], scheme.starts[phrase + 1], scheme.sources[phrase]];
    const length = copyLength(scheme, phrase);
    if (start < 0 || end <= start || end > scheme.length + tailOf(scheme.model)) return false;
    if (scheme.model === "terminated" && end <= scheme.length && !isPlain(end - 1, end)) return false;
    if (source === NO_SOURCE) return end === start + 1;
    if (source < first) return isPlain(start, start + length) && isPlain(source, source + length);
    const image = source < first + parents.length ? byBase.lastUpTo(source) : -1;
    return image >= 0 && source - bases[image] === start - lows[image] && start + length <= highs[image];
  };
  for (let phrase = 0; phrase < scheme.size; phrase++) {
    if (!fits(phrase)) throw invalidScheme(`phrase ${phrase} does not fit the kernel`);
  }
  verifyOn(lift(scheme, text, kernel), text);
}
