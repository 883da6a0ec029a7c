import { LongMatches } from "../support/long-matches.js";
import { median } from "../support/statistics.js";
import type { Symbols } from "../support/symbols.js";
import type { ChunkGroups } from "./chunk-groups.js";
import { BORDER } from "./chunk-groups.js";

/** Repeats that are nearer than this, such as runs, say nothing about editions. */
const NEAREST = 256;
const MOST_EDITIONS = 2 ** 16;
const SAMPLES = 1000;
/** What a byte counts for a new edition if it is new. One that repeats the present edition counts 1, and any other −1. */
const NOVELTY = -0.25;
/** The evidence for a new edition, as a share of the usual length of one; and at most this many times the present one. */
const EVIDENCE = { share: 0.5, mostTimes: 32, shareAtEnd: 0.1 };

/**
 * Where the revisions of a history or the genomes of a collection begin, from 0 on, without knowing what they are.
 * An *edition* ends where the text begins to repeat it, and keeps doing so.
 */
export function findEditions(text: Symbols, groups: ChunkGroups): number[] {
  const { ends, slots, members } = groups;
  const usual = usualDistance(groups);
  const least = Math.max(NEAREST, text.length / MOST_EDITIONS);
  const matches = new LongMatches(text);
  const starts = [0];
  for (let chunk = 1, run = 1, score = 0; chunk < ends.length; chunk++) {
    const [start, end, previous] = [starts[starts.length - 1], ends[chunk], members[slots[chunk] - 1]];
    const isNear = previous !== BORDER && end - previous < NEAREST;
    if (!isNear && end - start >= least)
      score += (end - ends[chunk - 1]) * (previous === BORDER ? NOVELTY : previous > start ? 1 : -1);
    if (score <= 0) {
      [score, run] = [0, chunk + 1];
      continue;
    }
    const length = ends[run] - start;
    const share = chunk + 1 < ends.length ? EVIDENCE.share : EVIDENCE.shareAtEnd;
    if (score < share * Math.max(length, Math.min(usual, EVIDENCE.mostTimes * length))) continue;
    const source = members[slots[run] - 1];
    starts.push(ends[run] - matches.backwards(ends[run], source, Math.min(source - start, length - 1)));
    [chunk, score, run] = [run, 0, run + 1];
  }
  return starts;
}

/** From a chunk to the last one before it with its hash. */
function usualDistance({ ends, slots, members }: ChunkGroups): number {
  const distances = [NEAREST];
  for (let chunk = 0; chunk < ends.length; chunk += Math.ceil(ends.length / SAMPLES)) {
    const previous = members[slots[chunk] - 1];
    if (previous !== BORDER && ends[chunk] - previous >= NEAREST) distances.push(ends[chunk] - previous);
  }
  return median(distances);
}
