import type { KernelTables } from "../../kernel/kernel-index.js";
import { lift } from "../../kernel/lift.js";
import { explicitPositions, isPeeled } from "../../scheme/follow-copies.js";
import { checkHeight, requireWithin } from "../../scheme/heights.js";
import { hasFewPairings } from "../../scheme/pairings.js";
import type { Scheme } from "../../scheme/scheme.js";
import { shareScheme } from "../../scheme/scheme.js";
import { certify, checkRanges } from "../../scheme/validate.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import type { IndexedText } from "./indexed-text.js";

/** A scheme of the text, or of a kernel. */
interface Found {
  best: Scheme;
  kernel?: KernelTables;
}

/** A scheme of the whole text that has been validated. Its height is known if there was a limit to check. */
export interface Validated {
  scheme: Scheme;
  height: number | null;
}

/** The saver and the end of a search often come with the same scheme. */
const validated = new WeakMap<Scheme, Validated & { maxHeight: number | undefined }>();

/** Lifts the scheme to the text if it is one of a kernel, and validates it against the whole text and the limit. */
export function validate(text: IndexedText, found: Found, maxHeight: number | undefined): Validated {
  const known = validated.get(found.best);
  if (known?.scheme.sha256 === text.sha256 && known.maxHeight === maxHeight) return known;
  const scheme = certify(inText(text, found), text.bytes, text.sha256);
  const valid = { scheme, height: maxHeight === undefined ? null : checkHeight(scheme, maxHeight) };
  validated.set(found.best, { ...valid, maxHeight });
  return valid;
}

/** Like `validate`, with the work on a long text spread over idle threads. */
export async function validateOn(
  threads: Thread[],
  text: IndexedText,
  found: Found,
  maxHeight: number | undefined,
): Promise<Validated> {
  const { bytes, sha256 } = text;
  const outline = { length: text.length, size: found.best.size };
  const isQuick =
    text.length < THRESHOLDS.time.shortestValidatedInParts || isPeeled(outline) || hasFewPairings(outline);
  if (threads.length < 2 || isQuick || validated.has(found.best)) return validate(text, found, maxHeight);
  const lifted = inText(text, found);
  checkRanges(lifted);
  const [shared, done] = [shareScheme(lifted), explicitPositions(lifted)];
  const crew = new Crew(threads);
  const [height] = await Promise.all([
    maxHeight === undefined
      ? null
      : crew.call((host) => host.text.height(shared)).then((found) => requireWithin(found, maxHeight)),
    crew.inParts(lifted.size, (host, first, last) => host.text.verifyPart(shared, bytes, done, first, last), 1),
  ]);
  return { scheme: { ...lifted, sha256 }, height };
}

function inText({ bytes }: IndexedText, { best, kernel }: Found): Scheme {
  return kernel === undefined ? best : lift(best, bytes, kernel);
}
