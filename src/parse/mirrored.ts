import { toTerminated } from "../scheme/convert.js";
import { type Model, NO_SOURCE, type Scheme, schemeOf } from "../scheme/scheme.js";
import { buildIndex } from "../suffix/build.js";
import type { ShouldStop } from "../support/stop.js";
import { lzrr } from "./lzrr.js";

/** LZRR from the right, on an index of its own. It is about as small as LZRR, and has other boundaries throughout. */
export function mirroredLzrr(text: Uint8Array, model: Model, shouldStop?: ShouldStop): Scheme {
  const { starts, sources, length } = lzrr(buildIndex(Uint8Array.from(text).reverse()), "classic", shouldStop);
  const mirror = (source: number, phrase: number): number =>
    source === NO_SOURCE ? NO_SOURCE : length - source - (starts[phrase + 1] - starts[phrase]);
  const scheme = schemeOf(text, "classic", starts.map((at) => length - at).reverse(), sources.map(mirror).reverse());
  return model === "classic" ? scheme : toTerminated(scheme, text);
}
