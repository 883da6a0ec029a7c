import { checkHeight } from "../../scheme/heights.js";
import type { Scheme } from "../../scheme/scheme.js";
import { certify } from "../../scheme/validate.js";
import type { ExactLevel, OnLevel } from "../levels/level.js";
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
