import { type Input, type NamedText, namedText } from "../../io/input.js";
import { sha256Of } from "../../scheme/digest.js";
import type { Text } from "../../support/text.js";

/** A text with its hash, by which runs know it. */
export interface HashedText extends NamedText, Text {
  sha256: string;
}

export function hashedText(input: Input): HashedText {
  const named = namedText(input);
  return { ...named, sha256: sha256Of(named) };
}
