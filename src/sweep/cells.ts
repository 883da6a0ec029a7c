import { checkSettings } from "../engine/plan/check-settings.js";
import { mergeSettings, type Settings } from "../engine/plan/settings.js";
import type { HashedText } from "../engine/text/hashed-text.js";
import { BimacroError } from "../support/errors.js";
import { badOption } from "../support/options.js";
import { type FullDesign, variantsOf } from "./design.js";

/** A cell of a grid that gets no runs. */
export interface SkippedCell {
  variant: Settings;
  reason: string;
  /** Only if the cell is impossible for this text alone. */
  file?: string;
}

/** Parts the cells of a grid into those whose settings go together and the others. Throws if there are only others. */
export function cellsOf(
  texts: HashedText[],
  settings: Settings,
  design: FullDesign,
): { variants: Settings[]; skipped: SkippedCell[] } {
  const variants: Settings[] = [];
  const skipped: SkippedCell[] = [];
  for (const variant of variantsOf(design, texts.length)) {
    try {
      checkSettings(texts[0], mergeSettings(settings, variant));
      variants.push(variant);
    } catch (error) {
      if (!(error instanceof BimacroError && error.code === "BAD_OPTION")) throw error;
      skipped.push({ variant, reason: error.message });
    }
  }
  if (variants.length === 0) throw badOption(`no cell of the grid is possible: ${skipped[0].reason}`);
  return { variants, skipped };
}
