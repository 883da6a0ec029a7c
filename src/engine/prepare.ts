import { copiesOf } from "../kernel/copies.js";
import type { KernelBuffers } from "../kernel/kernel-index.js";
import type { KernelShape } from "../kernel/shape.js";
import { isMuchShorter, kernelLength, searchShape } from "../kernel/shape.js";
import type { IndexBuffers } from "../suffix/text-index.js";
import type { Cancellation } from "./cancellation.js";
import { isCancelled, unlessAborted, unlessCancelled } from "./cancellation.js";
import type { FirstParses } from "./first-parses.js";
import { parseWholeText } from "./first-parses.js";
import type { ParseName } from "./host.js";
import type { IndexedText } from "./indexed-text.js";
import { wholeTextFits } from "./kernel-choice.js";
import type { KernelStart } from "./kernels.js";
import { memoryForKernel } from "./memory.js";
import { chainsThatFit, WORD_PHRASES, wantsMirroredStart } from "./plan.js";
import type { Thread } from "./pool.js";
import type { Settings } from "./settings.js";
import { modelOf } from "./settings.js";

export type Phase = "copies" | "index" | "parse";

export interface Preparation {
  text: IndexedText;
  threads: Thread[];
  settings: Settings;
  /** Bytes that the search may take. */
  memory: number;
  cancellation: Cancellation;
  onPhase?(phase: Phase): void;
}

/** Occurrences that the exact LZ77 parse may visit for each byte of the text, before an index of it all is quicker. */
const LZ77_WORK_PER_BYTE = 1;

/** On a kernel up to this length, a chain can also start from the long copies alone, with explicit symbols between them. */
const LONGEST_LEFT_BARE = 2 ** 18;

/** All that comes before the first step: the index of the text or of its kernel, and the first parses. */
export async function prepare(preparation: Preparation, shape: KernelShape | undefined): Promise<FirstParses> {
  return (shape && (await prepareKernel(preparation, shape))) ?? prepareWholeText(preparation);
}

/** The index of the whole text, or of the kernel of this shape, once it is known to fit the memory with its chains. */
export function buildIndexFor(
  preparation: Preparation,
  shape: KernelShape | undefined,
): Promise<IndexBuffers | KernelBuffers> {
  const { text, threads, cancellation, onPhase } = preparation;
  requireChains(preparation, shape);
  onPhase?.("index");
  return unlessAborted<IndexBuffers | KernelBuffers>(
    shape ? text.kernels.build(threads, shape) : text.build(threads),
    cancellation,
  );
}

function requireChains({ text, threads, settings, memory }: Preparation, shape: KernelShape | undefined): void {
  if (shape === undefined) chainsThatFit(settings, threads.length, text.length, 0, memory);
  else chainsThatFit(settings, threads.length, kernelLength(shape), 0, memoryForKernel(shape, memory));
}

async function prepareWholeText(preparation: Preparation): Promise<FirstParses> {
  const { text, threads, settings, cancellation, onPhase } = preparation;
  const indexed = buildIndexFor(preparation, undefined).then(() => onPhase?.("parse"));
  // Only one thread sorts the suffixes, so a second has time for this.
  const [parses, mirrored] = await Promise.all([
    indexed.then(() => parseWholeText(text, threads, settings, cancellation)),
    wantsMirroredStart(settings, threads.length, text.length)
      ? unlessCancelled(
          text.parseMirrored(threads[1 % threads.length], modelOf(settings), cancellation),
          cancellation,
          0,
        )
      : undefined,
  ]);
  if (mirrored === undefined) return parses;
  const { others = [], smallest } = parses;
  return { ...parses, others: smallest === undefined ? [mirrored, ...others] : [...others, mirrored] };
}

/** Undefined if the whole text turns out to be the better choice. */
async function prepareKernel(preparation: Preparation, shape: KernelShape): Promise<FirstParses | undefined> {
  const { text, threads, settings, memory, cancellation, onPhase } = preparation;
  const { kernels } = text;
  const { start = "auto" } = settings;
  const model = modelOf(settings);
  const needed = <T>(work: Promise<T | undefined>): Promise<T> => unlessAborted(work, cancellation);
  requireChains(preparation, shape);
  const mayGiveUp = settings.kernel !== "on" && wholeTextFits(settings, text.length, memory);
  const mostWork = mayGiveUp ? LZ77_WORK_PER_BYTE * text.length : Number.POSITIVE_INFINITY;

  onPhase?.("index");
  const indexed = needed(kernels.indexFrom(threads, "left")).then(() => onPhase?.("parse"));
  const parseRight = (): Promise<KernelStart | undefined> =>
    unlessCancelled(kernels.parsed(threads, "right", model), cancellation, 0);
  const withoutDeadline = { ...cancellation, deadline: Number.POSITIVE_INFINITY };
  const fromLeft = Promise.all([
    needed(kernels.lz77(threads, model, mostWork, withoutDeadline)),
    needed(kernels.simpleBound(threads, model)),
    start === "auto" ? needed(kernels.parsed(threads, "left", model)) : undefined,
    indexed,
  ]);
  // One thread does the left first, since only that side is needed.
  const early = start === "auto" && threads.length > 1 ? parseRight() : undefined;
  // A failure there also fails what is awaited first, or else is awaited below.
  early?.catch(() => undefined);
  const [lz77, bound, left] = await fromLeft;
  // A word of a few phrases is all interior, and its long copies are what has to change.
  if (lz77 === "too much work" || (mayGiveUp && lz77.size < WORD_PHRASES)) return undefined;
  const startAt = ({ kernel, scheme }: KernelStart, startName: FirstParses["startName"]): FirstParses => ({
    start: scheme,
    startName,
    kernel,
    lz77: lz77.size,
    bound,
  });

  if (left === undefined) {
    const given =
      typeof start === "object" ? start : start === "lz77" ? lz77 : (await prepareWholeText(preparation)).start;
    if (mayGiveUp && !isMuchShorter(searchShape(text.length, copiesOf(given)))) return undefined;
    return startAt(
      await needed(kernels.ofScheme(threads, given)),
      typeof start === "object" ? "scheme" : (start as ParseName),
    );
  }
  const right = await (early ?? (isCancelled(cancellation) ? undefined : parseRight()));
  const smaller = right !== undefined && right.scheme.size < left.scheme.size ? right : left;
  if (smaller.scheme.size > lz77.size) return startAt(await needed(kernels.ofScheme(threads, lz77)), "lz77");
  if (smaller.scheme.length > LONGEST_LEFT_BARE) return startAt(smaller, "kernel");
  const bare = await needed(threads[0].call((host) => host.projectCopies(smaller.kernel, model)));
  return { ...startAt(smaller, "kernel"), others: [bare] };
}
