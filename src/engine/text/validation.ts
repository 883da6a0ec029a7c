import { explicitPositions, isPeeled } from "../../scheme/follow-copies.js";
import { checkHeight, requireWithin } from "../../scheme/heights.js";
import { hasFewPairings } from "../../scheme/pairings.js";
import { inValues, type Scheme, shareScheme } from "../../scheme/scheme.js";
import { certify, checkRanges } from "../../scheme/validate.js";
import type { ExactLevel, OnLevel } from "../levels/level.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import type { IndexedText } from "./indexed-text.js";

/** A scheme of the whole text that has been validated. Its height is known if there was a limit to check. */
export interface Validated {
  scheme: Scheme;
  height: number | null;
}

/** The saver and the end of a search often come with the same scheme. */
const validated = new WeakMap<Scheme, Validated & { maxHeight: number | undefined }>();

/** Validates the scheme that a level's stands for, against the whole text and the limit. */
export function validate(text: IndexedText, found: OnLevel<ExactLevel>, maxHeight: number | undefined): Validated {
  const known = validated.get(found.best);
  if (known?.scheme.sha256 === text.sha256 && known.maxHeight === maxHeight) return known;
  const scheme = certify(found.level.inText(found.best), text.content, text.sha256);
  const valid = { scheme, height: maxHeight === undefined ? null : checkHeight(scheme, maxHeight) };
  validated.set(found.best, { ...valid, maxHeight });
  return valid;
}

/** Like `validate`, with the work on a long text spread over idle threads. */
export async function validateOn(
  threads: Thread[],
  text: IndexedText,
  found: OnLevel<ExactLevel>,
  maxHeight: number | undefined,
): Promise<Validated> {
  const { content, sha256 } = text;
  const outline = { length: text.length, size: found.best.size };
  const isQuick =
    text.length < THRESHOLDS.time.shortestValidatedInParts || isPeeled(outline) || hasFewPairings(outline);
  if (threads.length < 2 || isQuick || validated.has(found.best)) return validate(text, found, maxHeight);
  const lifted = inValues(found.level.inText(found.best), content);
  checkRanges(lifted);
  const [shared, done] = [shareScheme(lifted), explicitPositions(lifted)];
  const crew = new Crew(threads);
  const [height] = await Promise.all([
    maxHeight === undefined
      ? null
      : crew.call((host) => host.heightOf(shared)).then((found) => requireWithin(found, maxHeight)),
    crew.inParts(lifted.size, (host, first, last) => host.verifyPart(shared, content, done, first, last), 1),
  ]);
  return { scheme: { ...lifted, sha256 }, height };
}
