import type { Copies } from "../scheme/copies.js";
import { CopyList } from "../scheme/copies.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { SchemeBuilder, tailOf } from "../scheme/scheme.js";
import { parseAround } from "./around-copies.js";
import type { Kernel } from "./kernel-index.js";

/** A first scheme of a kernel: each copy of its shape is a phrase, and LZRR parses the gaps between them. */
export function parseKernel(kernel: Kernel, model: Model): Scheme {
  return parseAround(kernel.index, copiesOnKernel(kernel, model), model);
}

/** The copies of the kernel's shape, in its own positions. */
export function copiesOnKernel(kernel: Kernel, model: Model): Copies {
  const list = new CopyList();
  forEachCopy(kernel, model, (start, end, source) => list.add(start, end, source - start));
  return list.finish();
}

/** The copies of the kernel's shape, and explicit symbols between them. If they are a scheme's, this is that scheme. */
export function projectCopies(kernel: Kernel, model: Model): Scheme {
  const builder = new SchemeBuilder(kernel.index.text, model);
  forEachCopy(kernel, model, (start, end, source) => {
    builder.explicitUpTo(start);
    builder.add(source, end - start);
  });
  builder.explicitUpTo(kernel.index.length);
  return builder.finish();
}

/** In the kernel's positions. In the terminated model a copy loses its first position if the one before needs it. */
function forEachCopy(
  { shape: { copies }, interiors, images }: Kernel,
  model: Model,
  visit: (start: number, end: number, source: number) => void,
): void {
  for (let copy = 0, covered = 0; copy < copies.starts.length; copy++) {
    const start = interiors.toKernel(copies.starts[copy]);
    const end = interiors.toKernel(copies.ends[copy]);
    const lost = Math.max(0, covered - start);
    visit(start + lost, end, images.sources[copy] + lost);
    covered = end + tailOf(model);
  }
}
