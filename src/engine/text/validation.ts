import type { KernelTables } from "../../kernel/kernel-index.js";
import { lift } from "../../kernel/lift.js";
import { explicitPositions, isPeeled } from "../../scheme/follow-copies.js";
import { isAcyclicByPairings } from "../../scheme/pairings.js";
import type { Scheme } from "../../scheme/scheme.js";
import { shareScheme } from "../../scheme/scheme.js";
import { certify, checkRanges } from "../../scheme/validate.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import type { IndexedText } from "./indexed-text.js";

/** The saver and the end of a search often come with the same scheme. */
const validated = new WeakMap<Scheme, Scheme>();

/** The scheme, lifted to the text if it is one of a kernel, and validated against the whole text. */
export function validate({ bytes, sha256 }: IndexedText, scheme: Scheme, kernel?: KernelTables): Scheme {
  const known = validated.get(scheme);
  if (known?.sha256 === sha256) return known;
  const valid = certify(kernel === undefined ? scheme : lift(scheme, bytes, kernel), bytes, sha256);
  validated.set(scheme, valid);
  return valid;
}

/** Like `validate`, with the work on a long text spread over idle threads. */
export async function validateOn(
  threads: Thread[],
  text: IndexedText,
  scheme: Scheme,
  kernel?: KernelTables,
): Promise<Scheme> {
  const { bytes, sha256 } = text;
  if (threads.length < 2 || text.length < THRESHOLDS.time.shortestValidatedInParts || validated.has(scheme))
    return validate(text, scheme, kernel);
  const lifted = kernel === undefined ? scheme : lift(scheme, bytes, kernel);
  checkRanges(lifted);
  if (isPeeled(lifted) || isAcyclicByPairings(lifted)) return validate(text, lifted);
  const [shared, done] = [shareScheme(lifted), explicitPositions(lifted)];
  await new Crew(threads).inParts(
    lifted.size,
    (host, first, last) => host.text.verifyPart(shared, bytes, done, first, last),
    1,
  );
  return { ...lifted, sha256 };
}
