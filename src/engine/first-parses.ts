import type { LowerBound } from "../bound/simple-bounds.js";
import type { Scheme } from "../scheme/scheme.js";
import { type Cancellation, unlessAborted, unlessCancelled } from "./cancellation.js";
import type { ParseName } from "./host.js";
import type { IndexedText } from "./indexed-text.js";
import type { Thread } from "./pool.js";
import { modelOf, type Settings } from "./settings.js";

/** What is known before the first step. */
export interface FirstParses {
  /** Where the chains start. */
  start: Scheme;
  startName: ParseName | "scheme";
  /** A smaller parse than the start, if there is one. */
  smallest?: Scheme;
  lz77: number;
  bound: LowerBound;
}

/** The first parses of an indexed text. The deadline only drops the parses that are a matter of choice. */
export async function parseFirst(
  text: IndexedText,
  threads: Thread[],
  settings: Settings,
  cancellation: Cancellation,
): Promise<FirstParses> {
  const { start = "auto", moves } = settings;
  const model = modelOf(settings);
  const [first, last] = [threads[0], threads[threads.length - 1]];
  const patient = { ...cancellation, deadline: Number.POSITIVE_INFINITY };
  const needed = <T>(work: Promise<T | undefined>): Promise<T> => unlessAborted(work, cancellation);

  const bound = needed(text.simpleBound(first, model));
  const lz77 = needed(text.parse(first, "lz77", model, patient));
  const named = typeof start === "string" && start !== "auto" ? start : undefined;
  // The paper's moves only merge, and leave most of an LZRR parse as it is.
  const rivals: ParseName[] = start === "auto" && moves !== "paper" ? ["lex", "lzrr"] : [];
  const [byLz77, proven, byName, ...byRivals] = await Promise.all([
    lz77,
    bound,
    named && needed(text.parse(last, named, model, patient)),
    ...rivals.map((rival) =>
      unlessCancelled(text.parse(rival === "lzrr" ? last : first, rival, model, cancellation), cancellation, 0),
    ),
  ]);
  const parses: FirstParses = { start: byLz77, startName: "lz77", lz77: byLz77.size, bound: proven };
  if (typeof start === "object") return { ...parses, start, startName: "scheme" };
  if (named && byName) return { ...parses, start: byName, startName: named };
  for (const [at, scheme] of byRivals.entries()) {
    if (scheme === undefined || scheme.size >= parses.start.size) continue;
    parses.start = scheme;
    parses.startName = rivals[at];
  }
  return isShortHistory(byLz77) ? { ...parses, start: byLz77, startName: "lz77", smallest: parses.start } : parses;
}

/** On a history the chains get further from LZ77 than from a smaller parse, if it is short enough for them to converge. */
function isShortHistory({ size, length }: Scheme): boolean {
  return size >= 1000 && size <= 10_000 && length >= 100 * size;
}
