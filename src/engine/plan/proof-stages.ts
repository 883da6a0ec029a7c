import { MOST_OCCURRENCES, MOST_SUBSTRINGS } from "../../bound/certificate.js";
import type { ProblemSize } from "../../bound/hitting-set/census.js";
import { shapeForSubstrings } from "../../bound/on-kernel.js";
import { type KernelShape, kernelLength, SEARCH_MARGIN } from "../../kernel/shape.js";
import type { Copies } from "../../scheme/copies.js";
import { MAX_INDEXED_LENGTH } from "../../support/text.js";
import { BYTES, INDEX_BYTES, SECONDS } from "./costs.js";
import { THRESHOLDS } from "./thresholds.js";

/** A proof by hitting sets goes through stages, each with more frequent or longer substrings. These are the rules for that. */

/** What a stage is worked out on: a kernel, which serves substrings of up to half its margin, or the whole text. */
export interface Ground {
  shape?: KernelShape;
  length: number;
}

export interface Stage {
  ground: Ground;
  /** The share of the ground's minimal substrings that it has for rows, from the rarest on. */
  share: number;
}

/** Seconds on one thread of a usual machine, or as measured. */
export interface StageCost {
  setUp: number;
  pass: number;
  check: number;
}

/** What a proof has to go on with. */
export interface Means {
  seconds: number;
  bytes: number;
  /** Further seconds, if a stage needs them to get going. */
  overtime?: number;
}

/** Kernels of rising margins, and then the whole text unless `kernelsOnly`. One that is nearly as long as the next is left out. */
export function groundsFor(textLength: number, copies: Copies | undefined, kernelsOnly: boolean): Ground[] {
  const { nearlyAsLong } = THRESHOLDS.stages;
  const all: Ground[] = [];
  for (let longest = SEARCH_MARGIN / 2; copies !== undefined && (all.at(-1)?.length ?? -1) < textLength; longest *= 2) {
    const shape = shapeForSubstrings(textLength, copies, longest);
    all.push({ shape, length: kernelLength(shape) });
  }
  if (!kernelsOnly || copies === undefined) all.push({ length: textLength });
  const grounds: Ground[] = [];
  for (let at = 0; at < all.length; at++) {
    const most = nearlyAsLong * all[at].length;
    while (at + 1 < all.length && all[at + 1].length <= most) at++;
    grounds.push(all[at]);
  }
  return grounds.filter(({ length }, at) => at === 0 || length <= MAX_INDEXED_LENGTH);
}

/** A search's own index, unless it is cheaper to index the smallest kernel and work there. */
export function firstGround<Built extends Ground>(built: Built, [smallest = built]: Ground[]): Built | Ground {
  return leastMeans(smallest).seconds + indexingSeconds(smallest) < leastMeans(built).seconds ? smallest : built;
}

/** A substring that is far more frequent than boundaries are rare gets hit without being asked for. */
export function mostFrequent(length: number, bound: number): number {
  const { least, factor } = THRESHOLDS.stages.frequency;
  return Math.floor(least + (factor * length) / Math.max(1, bound));
}

/** The smallest of a census's problems that has this share of the rows. */
export function sizeAt(census: ProblemSize[], share: number): ProblemSize {
  const rows = share * (census.at(-1)?.rows ?? 0);
  return census.find((size) => size.rows >= rows) ?? { mostOccurrences: 1, rows: 0, occurrences: 0 };
}

export function indexingSeconds({ length }: Ground): number {
  return SECONDS.indexed * length;
}

export function nominalCost({ length }: Ground, { occurrences }: Pick<ProblemSize, "occurrences">): StageCost {
  const { inPass, perSymbol, perOccurrence } = SECONDS.hittingSets;
  const pass = inPass * occurrences;
  const setUp = perSymbol * length + perOccurrence * occurrences;
  return { setUp, pass, check: checkSeconds({ setUp, pass }) };
}

/** Packing the weights reads the matrix, and the exact check all occurrences. */
export function checkSeconds({ setUp, pass }: Omit<StageCost, "check">): number {
  return SECONDS.check.passes * pass + SECONDS.check.ofSetUp * setUp;
}

/** To set a stage up, make so many passes and check the weights. */
export function secondsFor({ setUp, pass, check }: StageCost, passes: number): number {
  return setUp + passes * pass + check;
}

/** Beside the ground's index. Infinite for a problem whose weights might not go into a certificate. */
export function stageBytes({ length }: Ground, { rows, occurrences }: Omit<ProblemSize, "mostOccurrences">): number {
  if (rows > MOST_SUBSTRINGS || occurrences > MOST_OCCURRENCES) return Number.POSITIVE_INFINITY;
  const { perSymbol, perRow, perOccurrence } = BYTES.hittingSets;
  return perSymbol * length + perRow * rows + perOccurrence * occurrences;
}

/** About what the least useful stage takes on a ground that has had no census. */
export function leastMeans(ground: Ground): Means {
  const { typical, passes } = THRESHOLDS.stages;
  const size = { rows: typical.rows * ground.length, occurrences: typical.occurrences * ground.length };
  return { seconds: secondsFor(nominalCost(ground, size), passes.least), bytes: stageBytes(ground, size) };
}

/**
 * All rows if that is easy. Else the rare ones, which prove most for their cost; fewer still if time or memory are short.
 * A guide has left only those frequent rows that are worth their cost.
 */
export function firstShare(
  ground: Ground,
  census: ProblemSize[],
  { seconds, bytes, overtime = 0 }: Means,
  isGuided = false,
): number | undefined {
  const { shares, first, easyShare, easySeconds, passes } = THRESHOLDS.stages;
  const fits = (share: number): boolean => stageBytes(ground, sizeAt(census, share)) <= bytes;
  const takes = (share: number, count: number): number => secondsFor(nominalCost(ground, sizeAt(census, share)), count);
  // In the cache the frequent rows slow a pass far less, and a second set-up costs more than it saves.
  const isCached = ground.length <= THRESHOLDS.proof.longestCounted;
  const isEasy =
    takes(1, passes.settled) <= Math.max(easySeconds, easyShare * seconds) ||
    (isCached && takes(1, passes.useful) <= easyShare * (seconds + overtime));
  if (fits(1) && isEasy) return 1;
  const fitting = shares.filter((share) => (share <= first || isGuided) && fits(share));
  return fitting.findLast((share) => share === shares[1] || takes(share, passes.useful) <= seconds) ?? fitting[0];
}

/** What the present stage has shown. */
export interface StageRecord extends Stage {
  census: ProblemSize[];
  cost: StageCost;
}

/** A further stage, with what it is expected to cost; or what it lacks. */
export type NextStage = (Stage & { cost: StageCost }) | "rows" | "time" | "memory";

/**
 * A step takes the next share of the rows, on a ground about twice as long. Several steps are taken at once where that is
 * easy, and a part of one where time or memory allow no more. Costs are those measured on the present stage, to scale.
 */
export function nextStage(present: StageRecord, grounds: Ground[], means: Means): NextStage {
  const { shares, growth, mostSteps, easyShare, passes } = THRESHOLDS.stages;
  const further = grounds.filter((ground) => marginOf(ground) > marginOf(present.ground));
  const base = grounds.findLast((ground) => marginOf(ground) <= marginOf(present.ground)) ?? present.ground;
  const within = (steps: number): Ground[] => [
    present.ground,
    ...further.filter(({ length }, at) => at === 0 || length <= growth ** steps * base.length),
  ];
  const shareAfter = (steps: number): number =>
    shares[Math.min(shares.length - 1, shares.indexOf(present.share) + steps)];
  const before = nominalCost(present.ground, sizeAt(present.census, present.share));
  const isIndexed = (ground: Ground): boolean => ground === present.ground;
  let lack: NextStage = "rows";
  const attempt = (ground: Ground, share: number, seconds: number, count: number): NextStage | undefined => {
    if (ground === present.ground && sizeAt(present.census, share) === sizeAt(present.census, present.share)) return;
    const { rows, occurrences } = sizeAt(present.census, share);
    const size = { rows, occurrences: (occurrences * ground.length) / present.ground.length };
    const nominal = nominalCost(ground, size);
    const setUp = nominal.setUp + (isIndexed(ground) ? 0 : indexingSeconds(ground));
    const scale = nominal.pass / Math.max(Number.MIN_VALUE, before.pass);
    const cost = {
      setUp: (setUp * present.cost.setUp) / before.setUp,
      pass: scale * present.cost.pass,
      check: scale * present.cost.check,
    };
    const fits = stageBytes(ground, size) + (isIndexed(ground) ? 0 : INDEX_BYTES * ground.length) <= means.bytes;
    lack = fits ? "time" : "memory";
    return fits && secondsFor(cost, count) <= seconds ? { ground, share, cost } : undefined;
  };
  for (let steps = mostSteps; steps > 1; steps--) {
    const easy = attempt(within(steps).at(-1) as Ground, shareAfter(steps), easyShare * means.seconds, passes.useful);
    if (easy !== undefined) return easy;
  }
  for (const share of [shareAfter(1), present.share]) {
    for (const ground of within(1).reverse()) {
      const stage = attempt(ground, share, means.seconds + (means.overtime ?? 0), passes.useful);
      if (stage !== undefined) return stage;
    }
  }
  return lack;
}

function marginOf({ shape }: Ground): number {
  return shape?.margin ?? Number.POSITIVE_INFINITY;
}
