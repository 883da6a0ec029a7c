import { type Input, namedText, type UnitText } from "../../io/input.js";
import { sha256Of } from "../../scheme/digest.js";

/** A text with its hash, by which runs know it. */
export type HashedText = UnitText & { sha256: string };

export function hashedText(input: Input): HashedText {
  const named = namedText(input);
  return { ...named, sha256: sha256Of(named) };
}
