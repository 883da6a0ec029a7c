import type { LowerBound } from "../bound/simple-bounds.js";
import type { KernelBuffers } from "../kernel/kernel-index.js";
import type { Scheme } from "../scheme/scheme.js";
import { type Cancellation, unlessAborted, unlessCancelled } from "./cancellation.js";
import type { ParseName } from "./host.js";
import type { IndexedText } from "./indexed-text.js";
import type { Thread } from "./pool.js";
import { modelOf, type Settings } from "./settings.js";

/** What is known before the first step. */
export interface FirstParses {
  /** Where the first chain starts. */
  start: Scheme;
  startName: ParseName | "kernel" | "scheme";
  /** A smaller parse than the start, if there is one. */
  smallest?: Scheme;
  /** Further parses that the other chains can start from. */
  others?: Scheme[];
  /** The kernel that those schemes are on, if they are not on the whole text. */
  kernel?: KernelBuffers;
  lz77: number;
  bound: LowerBound;
}

/** Parses an indexed text to find the start. LZ77 and a named start are waited for; other parses are dropped at the deadline. */
export async function parseWholeText(
  text: IndexedText,
  threads: Thread[],
  settings: Settings,
  cancellation: Cancellation,
): Promise<FirstParses> {
  const { start = "auto", moves } = settings;
  const model = modelOf(settings);
  const [first, last] = [threads[0], threads[threads.length - 1]];
  const withoutDeadline = { ...cancellation, deadline: Number.POSITIVE_INFINITY };
  const needed = <T>(work: Promise<T | undefined>): Promise<T> => unlessAborted(work, cancellation);

  const bound = needed(text.simpleBound(first, model));
  const lz77 = needed(text.parse(first, "lz77", model, withoutDeadline));
  const named = typeof start === "string" && start !== "auto" ? start : undefined;
  // The paper's moves only merge, and leave most of an LZRR parse as it is.
  const alternatives: ParseName[] = start === "auto" && moves !== "paper" ? ["lex", "lzrr"] : [];
  const [byLz77, proven, byName, ...byAlternatives] = await Promise.all([
    lz77,
    bound,
    named && needed(text.parse(last, named, model, withoutDeadline)),
    ...alternatives.map((alternative) =>
      unlessCancelled(
        text.parse(alternative === "lzrr" ? last : first, alternative, model, cancellation),
        cancellation,
        0,
      ),
    ),
  ]);
  const parses: FirstParses = { start: byLz77, startName: "lz77", lz77: byLz77.size, bound: proven };
  if (typeof start === "object") return { ...parses, start, startName: "scheme" };
  if (named && byName) return { ...parses, start: byName, startName: named };
  for (const [at, scheme] of byAlternatives.entries()) {
    if (scheme === undefined || scheme.size >= parses.start.size) continue;
    parses.start = scheme;
    parses.startName = alternatives[at];
  }
  const others = [byLz77, ...byAlternatives].flatMap((scheme) => (scheme && scheme !== parses.start ? [scheme] : []));
  if (!isShortHistory(byLz77) || parses.start === byLz77) return { ...parses, others };
  return { ...parses, start: byLz77, startName: "lz77", smallest: parses.start, others: [parses.start] };
}

/** On a history the chains get further from LZ77 than from a smaller parse, if it is short enough for them to converge. */
function isShortHistory({ size, length }: Scheme): boolean {
  return size >= 1000 && size <= 10_000 && length >= 100 * size;
}
