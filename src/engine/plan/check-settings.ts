import { sha256Of } from "../../scheme/digest.js";
import { inValues } from "../../scheme/scheme.js";
import { verify } from "../../scheme/validate.js";
import { about } from "../../support/errors.js";
import { badOption } from "../../support/options.js";
import type { Text } from "../../support/text.js";
import { modelOf, type Settings } from "./settings.js";

/** Throws unless the settings go together and with the text. */
export function checkSettings(text: Text & { sha256?: string }, settings: Settings): Settings {
  const { start } = settings;
  checkTogether(settings);
  if (typeof start !== "object") return settings;
  about("the start", () => verify(start, text));
  return { ...settings, start: { ...inValues(start, text), sha256: text.sha256 ?? sha256Of(text) } };
}

/** Throws for settings that are each in range and do not go together. */
function checkTogether(settings: Settings): void {
  const { hot, cold, ladder, chains, moves, forest, start, kernel, maxHeight } = settings;
  if (hot !== undefined && cold !== undefined && cold > hot)
    throw badOption(`cold (${cold}) must not be above hot (${hot})`);
  if (ladder !== undefined && chains !== undefined && chains % ladder.length !== 0)
    throw badOption(`a ladder of ${ladder.length} temperatures needs as many chains, or a multiple, not ${chains}`);
  if (moves === "paper" && kernel === "on") throw badOption("the paper's moves need the whole text, not a kernel");
  if (maxHeight !== undefined && moves === "paper")
    throw badOption("the paper's moves cannot keep a limit on the height; use the tuned moves");
  if (maxHeight !== undefined && forest === "link-cut")
    throw badOption("link-cut trees cannot keep a limit on the height; leave the forest to the search");
  if (moves === "paper" && forest === "levels") throw badOption("the paper's moves always use the link-cut forest");
  const model = modelOf(settings);
  if (typeof start === "object" && start.model !== model)
    throw badOption(`the start is a ${start.model} scheme and the search is ${model}; give the model ${start.model}`);
}
