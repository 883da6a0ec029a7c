import { withoutOverlaps } from "../../height/trim.js";
import type { Copies } from "../../kernel/copies.js";
import { CopyList } from "../../kernel/copies.js";
import type { KernelBuffers } from "../../kernel/kernel-index.js";
import type { KernelShape } from "../../kernel/shape.js";
import { kernelLength } from "../../kernel/shape.js";
import type { Layout } from "../plan/layerings.js";
import { describeLayering, isWorthParsing, layoutOf, layoutsToParse, nextLayerings } from "../plan/layerings.js";
import { modelOf } from "../plan/settings.js";
import { searchShape } from "../plan/shapes.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { isCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { Crew } from "../threads/crew.js";
import { collectOn } from "../threads/pool.js";
import type { Preparation, Start } from "./preparation.js";

/** A start under a limit on the height, and the kernel that it is on, if any. */
export interface LimitedStart {
  start: Start;
  kernel?: KernelBuffers;
}

/** Copies to parse around, and what to call the result. */
type Candidate = Omit<Start, "scheme"> & { copies: Copies };

/**
 * A given start that keeps the limit stands. One that does not loses what is too high, and competes with the starts
 * that are built around layered copies. One parse is waited for, whatever the cancellation says.
 */
export async function startUnderLimit(
  preparation: Preparation,
  maxHeight: number,
  given: Start | undefined,
  mayUseKernel: boolean,
): Promise<LimitedStart> {
  const { text, threads, planner, enter, cancellation } = preparation;
  const crew = new Crew(threads);
  const trimmed = given && (await crew.call((host) => host.height.copiesWithin(given.scheme, maxHeight)));
  const candidates = trimmed?.isWhole ? [] : await layeredCandidates(preparation, maxHeight);
  const shapeOf = ({ copies }: Candidate): KernelShape => searchShape(text.length, withoutOverlaps(copies));
  const ofGiven: Candidate[] =
    given && trimmed ? [{ name: trimmed.isWhole ? given.name : "trimmed", copies: trimmed.copies }] : [];
  const first = shapeOf([...candidates, ...ofGiven][0]);
  const isOnKernel = mayUseKernel && planner.takesKernel(first);
  const length = isOnKernel ? kernelLength(first) : text.length;
  planner.chains.fit({ length, size: 0, shape: isOnKernel ? first : undefined });
  enter("index");
  if (!isOnKernel) await text.whole.build(threads);
  if (!isOnKernel && given && trimmed?.isWhole) return { start: given };
  enter("parse");

  const model = modelOf(planner.settings);
  const parse = async (candidate: Candidate): Promise<LimitedStart> => {
    const { copies, ...start } = candidate;
    if (!isOnKernel) {
      const scheme = await crew.call((host) => host.height.parse(text.whole.buffers, copies, model, maxHeight));
      return { start: { ...start, scheme } };
    }
    const { kernel, scheme } = await text.kernels.parsedAnew(threads, shapeOf(candidate), { model, maxHeight });
    return { start: { ...start, scheme }, kernel };
  };
  const isAffordable = (candidate: Candidate): boolean =>
    !isOnKernel || planner.parsesBeside(kernelLength(shapeOf(candidate)), length);
  const chosen = [...candidates.slice(0, layoutsToParse(length)), ...ofGiven].filter(isAffordable);
  let best: LimitedStart | undefined;
  for (let at = 0; at < chosen.length && (best === undefined || !isCancelled(cancellation)); at += threads.length) {
    for (const other of await Promise.all(chosen.slice(at, at + threads.length).map(parse))) {
      if (other.start.scheme.size < (best?.start.scheme.size ?? Number.POSITIVE_INFINITY)) best = other;
    }
  }
  if (isOnKernel) collectOn(threads);
  return best as LimitedStart;
}

/** By rising estimate. */
async function layeredCandidates(
  { text, threads, cancellation }: Preparation,
  maxHeight: number,
): Promise<Candidate[]> {
  const crew = new Crew(threads);
  const deadline = now() + THRESHOLDS.layers.mostShare * (cancellation.deadline - now());
  const enough = { ...cancellation, deadline };
  const chunks = await text.kernels.chunks(threads);
  const generations = await crew.call((host) => host.height.generations(text.bytes, chunks));
  const count = generations.starts.length;
  let tried: Layout[] = [];
  for (let next = nextLayerings(maxHeight, count, tried); next.length > 0; ) {
    const found = next.map(async (layering) => {
      const copies = await crew.call((host) => host.height.layeredCopies(text.bytes, generations, layering));
      return layoutOf(layering, copies, text.length, maxHeight);
    });
    tried = [...tried, ...(await Promise.all(found))].sort(byEstimate);
    next = isCancelled(enough) ? [] : nextLayerings(maxHeight, count, tried);
  }
  const plain = layoutOf({ kind: "ramp", layers: 0 }, new CopyList().finish(), text.length, maxHeight);
  return [plain, ...tried.filter((layout) => isWorthParsing(layout, text.length))].sort(byEstimate).map((layout) => {
    const { layers, copies } = layout;
    return { name: "layers", about: describeLayering(layout, count), layers, copies };
  });
}

function byEstimate(first: Layout, second: Layout): number {
  return first.estimate - second.estimate;
}
