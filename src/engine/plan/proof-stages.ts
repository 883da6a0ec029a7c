import { MOST_OCCURRENCES, MOST_SUBSTRINGS } from "../../bound/certificate.js";
import type { ProblemSize } from "../../bound/hitting-set/census.js";
import { shapeForSubstrings } from "../../bound/on-kernel.js";
import { type KernelShape, kernelLength, SEARCH_MARGIN } from "../../kernel/shape.js";
import type { Copies } from "../../scheme/copies.js";
import { MAX_INDEXED_LENGTH } from "../../support/text.js";
import { formatBytes, formatSeconds, plural } from "../../support/wording.js";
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

/** What a proof has to go on with. */
export interface Means {
  seconds: number;
  bytes: number;
}

type Extent = Omit<ProblemSize, "mostOccurrences">;

/** Kernels of rising margins, and then the whole text unless `kernelsOnly`. One that is nearly as long as the next is left out. */
export function groundsFor(textLength: number, copies: Copies | undefined, kernelsOnly: boolean): Ground[] {
  const all: Ground[] = [];
  for (let longest = SEARCH_MARGIN / 2; copies !== undefined && (all.at(-1)?.length ?? -1) < textLength; longest *= 2) {
    const shape = shapeForSubstrings(textLength, copies, longest);
    all.push({ shape, length: kernelLength(shape) });
  }
  if (!kernelsOnly || copies === undefined) all.push({ length: textLength });
  const grounds: Ground[] = [];
  for (let at = 0; at < all.length; at++) {
    const most = THRESHOLDS.kernel.nearlyAsLong * all[at].length;
    while (at + 1 < all.length && all[at + 1].length <= most) at++;
    grounds.push(all[at]);
  }
  return grounds.filter(({ length }, at) => at === 0 || length <= MAX_INDEXED_LENGTH);
}

/** The smallest of a census's problems that has this share of the rows. */
export function sizeAt(census: ProblemSize[], share: number): ProblemSize {
  const rows = share * (census.at(-1)?.rows ?? 0);
  return census.find((size) => size.rows >= rows) ?? { mostOccurrences: 1, rows: 0, occurrences: 0 };
}

/** Seconds on one thread of the usual machine. `useful` is for the set-up, the passes that it is worth, and a check. */
export function costOfStage({ length }: Ground, size: Extent): Record<"setUp" | "pass" | "check" | "useful", number> {
  const { inPass, perSymbol, perOccurrence } = SECONDS.hittingSets;
  const [setUp, pass] = [perSymbol * length + perOccurrence * size.occurrences, inPass * size.occurrences];
  // Packing the weights reads the matrix, and the exact check all occurrences.
  const check = SECONDS.check.passes * pass + SECONDS.check.ofSetUp * setUp;
  return { setUp, pass, check, useful: setUp + THRESHOLDS.stages.passes * pass + check };
}

/** Beside the ground's index. Infinite for a problem whose weights might not go into a certificate. */
export function stageBytes({ length }: Ground, { rows, occurrences }: Extent): number {
  if (rows > MOST_SUBSTRINGS || occurrences > MOST_OCCURRENCES) return Number.POSITIVE_INFINITY;
  const { perSymbol, perRow, perOccurrence } = BYTES.hittingSets;
  return perSymbol * length + perRow * rows + perOccurrence * occurrences;
}

/** About what the smallest stage takes on a ground that has had no census. */
export function leastMeans(ground: Ground): Means {
  const rows = THRESHOLDS.stages.rowsPerSymbol * ground.length;
  const size = { rows, occurrences: rows };
  return { seconds: costOfStage(ground, size).useful, bytes: stageBytes(ground, size) };
}

/**
 * What the means lack for the smallest stage, and the way out; undefined if nothing. `lack` is given once a proof has run
 * out of something.
 */
export function shortfallOf(ground: Ground, means: Means, lack?: keyof Means, timeFlag = "--time"): string | undefined {
  const least = leastMeans(ground);
  const what = lack ?? (["bytes", "seconds"] as const).find((each) => least[each] > means[each]);
  if (what === undefined) return undefined;
  const [format, flag] = what === "bytes" ? [formatBytes, "--memory"] : [formatSeconds, timeFlag];
  const need = least[what] > means[what] && Number.isFinite(least[what]) ? `about ${format(least[what])}` : "more";
  return `hitting sets on ${plural(ground.length, "symbol")} get ${format(Math.max(0, means[what]))} and need ${need}; raise ${flag}`;
}

/**
 * As many rows as the means allow, up to the share `most`. Time alone does not bring them below twice the share that a
 * stage leaves out, since fewer prove little. Undefined if no problem fits the memory.
 */
export function firstShare(ground: Ground, census: ProblemSize[], means: Means, most: number): number | undefined {
  const [fewest, fullest] = [2 * THRESHOLDS.stages.leftOut, most].map((share) => sizeAt(census, share));
  const seconds = THRESHOLDS.time.lastSetUp * means.seconds;
  const fitting = [sizeAt(census, 0), ...census].filter((size) => stageBytes(ground, size) <= means.bytes);
  const size = fitting.findLast(
    (each) => each.rows <= (costOfStage(ground, each).useful <= seconds ? fullest : fewest).rows,
  );
  return size && size.rows / Math.max(1, sizeAt(census, 1).rows);
}

/** The furthest stage that the means allow. A step leaves out fewer rows of the `census`, on a ground that is twice as long. */
export function nextStage(present: Stage, census: ProblemSize[], grounds: Ground[], means: Means): Stage | undefined {
  const { ground: from } = present;
  const { leftOut, mostSteps } = THRESHOLDS.stages;
  const wider = grounds.filter(({ shape }) => from.shape && (shape === undefined || shape.margin > from.shape.margin));
  for (let steps = mostSteps; steps > 0; steps--) {
    const share = 1 - (1 - present.share) * leftOut ** steps;
    const { rows, occurrences } = sizeAt(census, share);
    const inReach = [from, ...wider.filter(({ length }, at) => at === 0 || length <= 2 ** steps * from.length)];
    for (const ground of steps > 1 ? inReach.slice(-1) : inReach.toReversed()) {
      if (ground === from && rows === sizeAt(census, present.share).rows) continue;
      const size = { rows, occurrences: (occurrences * ground.length) / from.length };
      const indexed = ground === from ? 0 : ground.length;
      const seconds = SECONDS.indexed * indexed + costOfStage(ground, size).useful;
      const fits = stageBytes(ground, size) + INDEX_BYTES * indexed <= means.bytes;
      if (fits && seconds <= THRESHOLDS.time.lastSetUp * means.seconds) return { ground, share };
    }
  }
  return undefined;
}
