import type { LowerBound } from "../../bound/simple-bounds.js";
import { littleEndian } from "../../io/binary.js";
import { digestOf } from "../../scheme/digest.js";
import { heightWithin } from "../../scheme/heights.js";
import { formatSeconds } from "../../support/wording.js";
import type { Kernel } from "../levels/kernel.js";
import type { Outline } from "../plan/default-time.js";
import type { ParseName } from "../plan/settings.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { isCancelled, unlessCancelled } from "../threads/cancellation.js";
import { Crew } from "../threads/crew.js";
import { collectOn } from "../threads/pool.js";
import { type Candidates, type Given, kernelOf, parsesOfKernel, parsesOfWholeText, withinLimit } from "./candidates.js";
import { type Candidate, makeStarts, type Preparation, type Start } from "./start.js";

/** What is known before the first step. */
export interface FirstParses {
  /** Where the first chain starts, and further parses on that level that the others can start from. */
  starts: Start[];
  /** The size of LZ77. On a kernel that is worked out beside the search. */
  lz77?: number;
  bound: LowerBound;
}

/** How long a whole text that is nearly parsed gets after the cancellation. */
const GRACE_SECONDS = 0.1;
/** No search on a kernel ends without the index that gives the bound and LZ77, so that goes before all other work. */
const MOST_URGENT = 2;

/** Looks for the text's kernel, and asks whether the work is to begin on it. */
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
  const { shape } = (await text.longCopies(new Crew(threads))).kernel;
  return { shape, onKernel: planner.takesKernel(shape) };
}

/** Sets the planner's goal: a wide limit on the height is left out of it if the start of a search without one keeps it. */
export async function parseFirst(preparation: Preparation, { onKernel }: Outline): Promise<FirstParses> {
  const { text, planner } = preparation;
  const { start = "auto", maxHeight = Number.POSITIVE_INFINITY } = planner.settings;
  const isWide = maxHeight > THRESHOLDS.loose.leastPerBit * Math.log2(1 + text.length);
  if (!isWide && (start === "auto" || typeof start === "object"))
    return parseWithinLimit(preparation, onKernel, start === "auto" ? undefined : { name: "scheme", scheme: start });
  planner.goal = { ...planner.goal, maxHeight: undefined };
  const free = await parseFreely(preparation, onKernel);
  const keepsLimit = ({ level, best }: Start): boolean =>
    maxHeight >= text.length || heightWithin(level.inText(best), maxHeight) !== undefined;
  const [first, ...others] = free.starts;
  if (isWide && keepsLimit(first)) return { ...free, starts: [first, ...others.filter(keepsLimit)] };
  return parseWithinLimit(preparation, onKernel, { name: first.name, scheme: first.level.inText(first.best) });
}

/** Puts the limit into the planner's goal. The bound and LZ77 are those of a search without one. */
export async function parseWithinLimit(
  preparation: Preparation,
  onKernel: boolean,
  given?: Given,
): Promise<FirstParses> {
  const { planner } = preparation;
  const { maxHeight = 0 } = planner.settings;
  planner.goal = { ...planner.goal, maxHeight };
  const [facts, starts] = await Promise.all([
    firstFacts(preparation, onKernel),
    shared(preparation, given, () => withinLimit(preparation, maxHeight, given, onKernel)),
  ]);
  return { starts: starts.slice(0, 1), ...facts };
}

/** A sparse text is parsed on its kernel first, so that there is a scheme in time. */
async function parseFreely(preparation: Preparation, mayUseKernel: boolean): Promise<FirstParses> {
  const { planner, cancellation } = preparation;
  const onKernel = mayUseKernel ? await parseKernel(preparation) : undefined;
  const level = onKernel?.starts[0].level;
  if (onKernel === undefined || level?.kind !== "kernel") return onKernel ?? parseWholeText(preparation);
  if (!leavesKernel(preparation, level, onKernel.bound.size)) return onKernel;
  const whole = await unlessCancelled(parseWholeText(preparation), cancellation, GRACE_SECONDS);
  if (whole === undefined) planner.settleOn(level.shape, "the search ended before the whole text was parsed");
  return whole ?? onKernel;
}

/** The smallest parse goes first, unless the settings name another. */
async function parseWholeText(preparation: Preparation): Promise<FirstParses> {
  const { text, planner } = preparation;
  const { start = "auto" } = planner.settings;
  planner.chains.fit(text.whole);
  const [all, facts] = await Promise.all([
    makeStarts(preparation, parsesOfWholeText(preparation)),
    firstFacts(preparation, false),
  ]);
  const named: Start =
    typeof start === "object"
      ? { name: "scheme", level: text.whole, best: start }
      : (all.find(({ name }) => name === start) ?? all[0]);
  return { starts: start === "auto" ? all : [named], ...facts };
}

/** Only LZ77 is waited for. Undefined if the start that the settings give has too few long copies for a kernel. */
async function parseKernel(preparation: Preparation): Promise<FirstParses | undefined> {
  const { text, threads, side, planner, cancellation } = preparation;
  const { start = "auto" } = planner.settings;
  const byName = async (name: ParseName): Promise<Given> => {
    const { model } = planner.goal;
    if (name === "lz77") await firstFacts(preparation, true);
    else planner.chains.fit(text.whole);
    const scheme = await (name === "lz77"
      ? text.lz77(side, model)
      : text.whole.parse(new Crew(threads), name, model, cancellation));
    return scheme ? { name, scheme } : byName("lz77");
  };
  const given =
    start === "auto"
      ? undefined
      : typeof start === "object"
        ? ({ name: "scheme", scheme: start } as const)
        : await byName(start);
  const own = given && kernelOf(preparation, given);
  if (own !== undefined && !planner.takesKernel(own.level.shape)) return undefined;
  const candidates = async (): Promise<Candidates> => ({
    list: own ? [own] : await parsesOfKernel(preparation),
    lastResort: async () => given ?? byName("lz77"),
  });
  const [facts, starts] = await Promise.all([firstFacts(preparation, true), shared(preparation, given, candidates)]);
  return { starts, ...facts };
}

/** The simple bound and LZ77. On a kernel the latter would slow the start, and is set going only if the search may soon be over. */
async function firstFacts(preparation: Preparation, onKernel: boolean): Promise<Omit<FirstParses, "starts">> {
  const { text, threads, side, planner, cancellation } = preparation;
  const [crew, { model }] = [new Crew(threads, onKernel ? MOST_URGENT : 0), planner.goal];
  const level = onKernel ? (await text.longCopies(crew)).kernel : text.whole;
  planner.chains.fit(level);
  const bound = level.simpleBound(crew, model);
  const { budget, settings } = planner;
  const { unit, effort } = budget.left(0, cancellation);
  const isShort =
    unit === "steps"
      ? effort === 0
      : level.seconds(budget.speedOn(text.symbols)) > THRESHOLDS.levels.setUp.kernel * effort;
  // Whoever needs it asks again, and is told of a failure.
  if (onKernel && (isShort || settings.target !== undefined)) text.lz77(side, model).catch(() => undefined);
  const [lz77] = await Promise.all([onKernel ? undefined : text.whole.parse(crew, "lz77", model, cancellation), bound]);
  return { bound: await bound, lz77: lz77?.size };
}

/** Makes the starts once for all runs with the same goal and the same given scheme, unless the cancellation has come. */
async function shared(
  preparation: Preparation,
  given: Given | undefined,
  find: () => Promise<Candidates>,
): Promise<Start[]> {
  const { text, threads, planner, cancellation } = preparation;
  const digest = given && digestOf([given.scheme.starts, given.scheme.sources].map(littleEndian)).toString("hex");
  const key = [planner.goal.model, planner.goal.maxHeight, planner.settings.kernel, given?.name, digest].join();
  let own: Start[] = [];
  const kept = await text.starts[given ? "given" : "own"].onceUncancelled(key, async () => {
    const { list, lastResort } = await find();
    own = await makeStarts(preparation, fitting(preparation, list));
    if (own.length === 0) {
      const { name, scheme } = await lastResort();
      own = [{ name, level: text.whole, best: scheme, about: "no other start was done in time" }];
      planner.settleOn(undefined, "the search ended before a start was made");
    } else if (own[0].level.shape) planner.settleOn(own[0].level.shape);
    collectOn(threads);
    return isCancelled(cancellation) ? undefined : { starts: own, choice: planner.choices.kernel };
  });
  if (kept !== undefined) planner.choices.kernel = kept.choice;
  return kept?.starts ?? own;
}

/** Throws unless the first candidate fits. Each further one takes about as much as a chain on its level, or is left out. */
function fitting({ text, planner }: Preparation, [first, ...others]: Candidate[]): Candidate[] {
  const { memory } = planner;
  memory.kept = first.level.kind === "kernel" && text.knownKernel ? [text.knownKernel] : text.levels;
  planner.chains.fit(first.level);
  memory.kept = [...memory.kept, first.level];
  return [first, ...others.filter(({ level }) => planner.fits(level, 0, 2, "try --kernel off, or more memory"))];
}

/**
 * A sparse text is all interior, so it goes on to the whole text if that can be indexed in a share of the time.
 * It is told by its bound, since a greedy parse of its kernel can be far too large.
 */
function leavesKernel({ text, planner, cancellation }: Preparation, { shape }: Kernel, bound: number): boolean {
  const { budget, settings } = planner;
  if (settings.kernel === "on" || bound >= THRESHOLDS.sparse.phrases) return false;
  const seconds =
    text.whole.isBuilt && !budget.isCounted
      ? 0
      : text.whole.seconds(budget.speedOn(text.symbols)) - THRESHOLDS.levels.overhead;
  const isInTime = seconds <= THRESHOLDS.sparse.wholeShare * budget.left(0, cancellation).seconds;
  const leaves = isInTime && planner.fits(text.whole, 0, undefined, "try --kernel on");
  const cost = isInTime ? "too much memory" : `about ${formatSeconds(seconds)} to index and parse`;
  if (leaves) planner.settleOn(undefined, "in a text of so few phrases the long copies are what has to change");
  else planner.settleOn(shape, `the text has few phrases, but the whole of it would take ${cost}`);
  return leaves;
}
