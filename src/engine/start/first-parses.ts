import type { LowerBound } from "../../bound/simple-bounds.js";
import { littleEndian } from "../../io/binary.js";
import { digestOf } from "../../scheme/digest.js";
import { heightWithin } from "../../scheme/heights.js";
import type { Goal } from "../../scheme/scheme.js";
import { fitChains } from "../plan/chains.js";
import type { Outline } from "../plan/default-time.js";
import { AS_SET } from "../plan/plan.js";
import type { ParseName } from "../plan/settings.js";
import { isLong, THRESHOLDS } from "../plan/thresholds.js";
import { isCancelled, unlessCancelled } from "../threads/cancellation.js";
import { candidatesFor, type Given } from "./candidates.js";
import { type Preparation, type Start, smallestStart } from "./start.js";

/** What is known before the first step. */
export interface FirstParses {
  start: Start;
  /** The size of LZ77. On a kernel that is worked out beside the search. */
  lz77?: number;
  bound: LowerBound;
}

/** No search on a kernel ends without the index that gives the bound and LZ77, so that goes before all other work. */
const MOST_URGENT = 2;

/** Looks for the kernel of a text that is not shorter than `shortest`, and asks whether the work is to begin on it. */
export async function chooseKernel(work: Omit<Preparation, "side">, shortest?: number): Promise<Outline> {
  const { text, crew, planner, enter } = work;
  if (!planner.looksForCopies(shortest)) return { onKernel: false };
  enter("copies");
  const { shape } = (await text.longCopies(crew)).kernel;
  return { shape, onKernel: planner.takesKernel(shape) };
}

/** Sets the planner's goal: a wide limit on the height is left out of it if the start of a search without one keeps it. */
export async function parseFirst(work: Preparation, { onKernel }: Outline): Promise<FirstParses> {
  const { text, planner } = work;
  const { start = "auto", maxHeight = Number.POSITIVE_INFINITY } = planner.settings;
  const { model } = planner.goal;
  let given: Given | undefined;
  if (typeof start === "object") given = { name: "scheme", about: AS_SET, scheme: start };
  else if (start !== "auto") given = await parseByName(work, start, onKernel, AS_SET);
  if (maxHeight >= text.length) return parseFor(work, { model }, onKernel, given);
  if (maxHeight > THRESHOLDS.height.widePerBit * Math.log2(text.length)) {
    const free = await parseFor(work, { model }, onKernel, given);
    const { name, about, level, best } = free.start;
    given = { name, about, scheme: level.inText(best) };
    if (heightWithin(given.scheme, maxHeight) !== undefined) return free;
  }
  return parseFor(work, { model, maxHeight }, onKernel, given);
}

/** Gives the planner its goal, and makes a start for that. The bound and LZ77 know no limit. */
export async function parseFor(work: Preparation, goal: Goal, onKernel: boolean, given?: Given): Promise<FirstParses> {
  const { text, planner, cancellation } = work;
  const { kernel, moves } = planner.settings;
  planner.goal = goal;
  // It is made once for all runs with the same goal and the same given scheme, unless the cancellation has come.
  const digest = given && digestOf([given.scheme.starts, given.scheme.sources].map(littleEndian)).toString("hex");
  const key = [goal.model, goal.maxHeight, kernel, moves, given?.name, digest].join();
  let own: Start | undefined;
  const starting = text.starts[given ? "given" : "own"].onceUncancelled(key, async () => {
    own = await makeStart(work, onKernel, given);
    return isCancelled(cancellation) ? undefined : { start: own, choice: planner.choices.kernel };
  });
  const [facts, kept] = await Promise.all([firstFacts(work, onKernel), starting]);
  if (kept !== undefined) planner.choices.kernel = kept.choice;
  return { start: kept?.start ?? (own as Start), ...facts };
}

async function makeStart(work: Preparation, onKernel: boolean, given: Given | undefined): Promise<Start> {
  const { text, crew, planner } = work;
  const { list, lastResort } = await candidatesFor(work, onKernel, given);
  planner.memory.kept = list[0].level.kind === "kernel" && text.knownKernel ? [text.knownKernel] : text.levels;
  fitChains(planner, list[0].level);
  const start = await smallestStart(work, list);
  if (isLong(text)) crew.collect();
  if (start?.level.shape) planner.takesKernel(start.level.shape);
  if (start !== undefined) return start;
  const about = "no other start was done in time";
  const { name, scheme } = lastResort?.() ?? (await parseByName(work, "lz77", onKernel, about));
  if (onKernel) planner.settleOn(undefined, "the search ended before a start was made");
  return { name, about, level: text.whole, best: scheme };
}

/** LZ77 is never cut short and needs only a kernel, so it stands in for a parse that is not done in time. */
async function parseByName(work: Preparation, name: ParseName, onKernel: boolean, about: string): Promise<Given> {
  const { text, crew, side, planner, cancellation } = work;
  work.enter("index");
  if (onKernel && name === "lz77") {
    await firstFacts(work, true);
    return { name, about, scheme: await text.lz77(side, planner.goal.model) };
  }
  fitChains(planner, text.whole);
  const parsing = text.whole.parse(crew, name, planner.goal.model, cancellation);
  const scheme = await (name === "lz77" ? parsing : unlessCancelled(parsing, cancellation, 0));
  return scheme ? { name, about, scheme } : parseByName(work, "lz77", onKernel, `${name} was not done in time`);
}

/** The simple bound and LZ77. On a kernel the latter would slow the start, and is set going only if the search may soon be over. */
async function firstFacts(work: Preparation, onKernel: boolean): Promise<Omit<FirstParses, "start">> {
  const { text, side, planner, cancellation } = work;
  const { model } = planner.goal;
  const crew = work.crew.withUrgency(MOST_URGENT);
  const level = onKernel ? (await text.longCopies(crew)).kernel : text.whole;
  fitChains(planner, level);
  const isShort = level.seconds > THRESHOLDS.time.setUp * planner.budget.left(0, cancellation).effort;
  const parsing = onKernel ? undefined : text.whole.parse(crew, "lz77", model, cancellation);
  const bounding = text.simpleBound(onKernel ? crew : work.crew, level, model);
  // Whoever needs it asks again, and is told of a failure.
  if (onKernel && (isShort || planner.settings.target !== undefined)) text.lz77(side, model).catch(() => undefined);
  const [bound, lz77] = await Promise.all([bounding, parsing]);
  if (lz77 !== undefined) work.leaveTimeFor?.(lz77.size);
  return { bound, lz77: lz77?.size };
}
