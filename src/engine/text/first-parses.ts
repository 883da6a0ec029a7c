import type { LowerBound } from "../../bound/simple-bounds.js";
import { copiesOf } from "../../kernel/copies.js";
import type { Side } from "../../kernel/find-copies.js";
import type { KernelBuffers } from "../../kernel/kernel-index.js";
import type { KernelShape } from "../../kernel/shape.js";
import { kernelLength } from "../../kernel/shape.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { Outline } from "../plan/default-time.js";
import type { ParseName } from "../plan/settings.js";
import { modelOf } from "../plan/settings.js";
import { searchShape, sidesWorthParsing } from "../plan/shapes.js";
import { isCancelled, unlessCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import type { KernelStart } from "./kernels.js";
import { digestOfCopies } from "./kernels.js";
import type { LimitedStart } from "./limited-start.js";
import { startUnderLimit } from "./limited-start.js";
import type { Preparation, Start } from "./preparation.js";

/** What is known before the first step. */
export interface FirstParses {
  /** Where the first chain starts, and further parses that the others can start from. */
  starts: Start[];
  /** The kernel that those are on, if they are not on the whole text. After a cancellation, that may have no index. */
  kernel?: KernelBuffers;
  /** The size of LZ77. On a kernel that is worked out beside the search. */
  lz77?: number;
  bound: LowerBound;
}

/** How long a whole text that is nearly parsed gets after the cancellation. */
const GRACE_SECONDS = 0.1;

/** Looks for the text's kernel from the left, and asks whether the work is to begin on it. */
export async function chooseKernel(
  {
    text,
    threads,
    planner,
    enter,
  }: Pick<Preparation, "text" | "threads" | "planner"> & Partial<Pick<Preparation, "enter">>,
  shortest?: number,
): Promise<Outline> {
  if (!planner.looksForCopies(shortest)) return { onKernel: false };
  enter?.("copies");
  const { left } = await text.kernels.shapes(threads);
  return { shape: left, onKernel: planner.takesKernel(left) };
}

/** Indexes the text or its kernel, and parses that. A word is parsed on its kernel first, so that there is a scheme in time. */
export async function parseFirst(preparation: Preparation, outline: Outline): Promise<FirstParses> {
  const { text, planner, cancellation } = preparation;
  const { maxHeight } = planner.settings;
  if (maxHeight !== undefined) return parseUnderLimit(preparation, outline, maxHeight);
  const onKernel = outline.onKernel && outline.shape ? await parseKernel(preparation, outline.shape) : undefined;
  if (onKernel?.kernel === undefined) return onKernel ?? parseWholeText(preparation);
  const unindexed = text.whole.isBuilt ? undefined : text.bytes;
  const secondsLeft = isCancelled(cancellation) ? 0 : cancellation.deadline - now();
  if (!planner.leavesKernel(onKernel.kernel.shape, onKernel.bound.size, secondsLeft, unindexed)) return onKernel;
  const whole = await unlessCancelled(parseWholeText(preparation), cancellation, GRACE_SECONDS);
  if (whole === undefined) planner.settleOn(onKernel.kernel.shape, "the search ended before the whole text was parsed");
  return whole ?? onKernel;
}

/** The start is made once for each limit, however many runs ask. The bound and LZ77 are those of a search without one. */
async function parseUnderLimit(preparation: Preparation, outline: Outline, maxHeight: number): Promise<FirstParses> {
  const { text, threads, side, planner } = preparation;
  const { start = "auto", kernel: choice } = planner.settings;
  const model = modelOf(planner.settings);
  const key = [maxHeight, model, choice, typeof start === "object" ? digestOfCopies(start) : start].join();
  const make = async (): Promise<LimitedStart> => {
    const given = start === "auto" ? undefined : await givenStart(preparation, outline.onKernel);
    return startUnderLimit(preparation, maxHeight, given, outline.onKernel);
  };
  const { start: first, kernel } = await text.limitedStart(key, make, () => isCancelled(preparation.cancellation));
  if (kernel === undefined) {
    const [bound, lz77] = await Promise.all([
      text.whole.simpleBound(threads[0], model),
      text.whole.lz77(threads[threads.length - 1], model),
    ]);
    return { starts: [first], lz77: lz77.size, bound };
  }
  planner.settleOn(kernel.shape);
  const bound = await text.kernels.simpleBound(threads, model);
  // Whoever needs it asks again, and is told of a failure.
  text.kernels.lz77(side, model).catch(() => undefined);
  return { starts: [first], kernel, bound };
}

/** Only LZ77 is waited for. The smallest parse goes first, unless the settings name another. */
async function parseWholeText(preparation: Preparation): Promise<FirstParses> {
  const { text, threads, planner, cancellation, enter } = preparation;
  const { start = "auto" } = planner.settings;
  const model = modelOf(planner.settings);
  planner.chains.fit({ length: text.length, size: 0 });
  enter("index");
  await text.whole.build(threads);
  enter("parse");
  const optional = async (name: ParseName): Promise<Start[]> => {
    // LZRR takes as long as all the rest.
    const thread = threads[name === "lex" ? 0 : threads.length - 1];
    const scheme = await inTime(preparation, () => text.whole.parse(thread, name, model, cancellation));
    return scheme === undefined ? [] : [{ name, scheme }];
  };
  const [bound, byLz77, ...found] = await Promise.all([
    text.whole.simpleBound(threads[0], model),
    text.whole.lz77(threads[0], model).then((scheme) => {
      preparation.leaveTimeFor?.(scheme.size);
      return scheme;
    }),
    ...planner.parses().map(optional),
  ]);
  const all: Start[] = [{ name: "lz77", scheme: byLz77 }, ...found.flat()];
  const smallest = all.reduce((least, other) => (other.scheme.size < least.scheme.size ? other : least));
  const named: Start = typeof start === "object" ? { name: "scheme", scheme: start } : all[all.length - 1];
  const starts = start === "auto" ? [smallest, ...all.filter((other) => other !== smallest)] : [named];
  return { starts, lz77: byLz77.size, bound };
}

/** Only LZ77 is waited for. Undefined if the start that the settings give has too few long copies for a kernel. */
async function parseKernel(preparation: Preparation, shape: KernelShape): Promise<FirstParses | undefined> {
  const { text, threads, side, planner, enter } = preparation;
  const { start = "auto" } = planner.settings;
  const model = modelOf(planner.settings);
  const lz77 = (): Promise<Scheme> => text.kernels.lz77(side, model);
  const given = start === "auto" ? undefined : await givenStart(preparation);
  const own = given === undefined ? shape : searchShape(text.length, copiesOf(given.scheme));
  if (!planner.takesKernel(own)) return undefined;
  planner.chains.fit({ length: kernelLength(own), size: 0, shape: own });
  enter("index");
  const indexed = text.kernels.indexFrom(threads, "left").then(() => enter("parse"));
  // Whoever needs it asks again, and is told of a failure.
  lz77().catch(() => undefined);
  const [bound, parsed] = await Promise.all([
    text.kernels.simpleBound(threads, model),
    given === undefined
      ? parseSides(preparation)
      : inTime(preparation, () => text.kernels.ofScheme(threads, given.scheme)),
    indexed,
  ]);
  planner.settleOn(parsed?.kernel.shape, parsed ? undefined : "the search ended before the kernel was parsed");
  if (parsed !== undefined)
    return { starts: [{ name: given?.name ?? "kernel", scheme: parsed.scheme }], kernel: parsed.kernel, bound };
  const scheme = await lz77();
  return { starts: [given ?? { name: "lz77", scheme }], lz77: scheme.size, bound };
}

/** The better of the parses that are done in time. A single thread does one after the other. */
async function parseSides(preparation: Preparation): Promise<KernelStart | undefined> {
  const { text, threads, planner } = preparation;
  const parse = (side: Side): Promise<KernelStart | undefined> =>
    inTime(preparation, () => text.kernels.parsed(threads, side, modelOf(planner.settings)));
  const sides = sidesWorthParsing(await text.kernels.shapes(threads));
  const parses = threads.length > 1 ? await Promise.all(sides.map(parse)) : [];
  for (const side of sides.slice(parses.length)) parses.push(await parse(side));
  return parses.filter((each) => each !== undefined).sort((a, b) => a.scheme.size - b.scheme.size)[0];
}

async function givenStart(preparation: Preparation, isOnKernel = true): Promise<Start> {
  const { text, threads, side, planner, enter } = preparation;
  const { start } = planner.settings;
  if (typeof start === "object") return { name: "scheme", scheme: start };
  if (start !== "lz77" || !isOnKernel) return (await parseWholeText(preparation)).starts[0];
  const shape = (await text.kernels.shapes(threads)).left;
  planner.chains.fit({ length: kernelLength(shape), size: 0, shape });
  enter("index");
  await text.kernels.indexFrom(threads, "left");
  return { name: start, scheme: await text.kernels.lz77(side, modelOf(planner.settings)) };
}

/** Undefined if the cancellation comes first. After that, no such work is begun. */
async function inTime<T>({ cancellation }: Preparation, work: () => Promise<T | undefined>): Promise<T | undefined> {
  return isCancelled(cancellation) ? undefined : unlessCancelled(work(), cancellation, 0);
}
