import { oneOf } from "../support/options.js";
import type { Symbols } from "../support/symbols.js";
import { textOfValues } from "../support/text.js";
import { copyLength, MODELS, type Model, NO_SOURCE, type Scheme, SchemeBuilder } from "./scheme.js";
import { certify, decode } from "./validate.js";

/** The same copies in the other model. Neither way adds a link, so neither can close a cycle. */
export function convertModel(scheme: Scheme, model: Model): Scheme {
  const wanted = oneOf(MODELS)(model, "the model");
  const text = textOfValues(decode(scheme), scheme.unit);
  return certify(
    scheme.model === wanted ? scheme : (wanted === "classic" ? toClassic : toTerminated)(scheme, text.symbols),
    text,
  );
}

/** Each explicit symbol becomes a phrase of its own, and the end marker goes. */
export function toClassic(scheme: Scheme, text: Symbols): Scheme {
  const builder = new SchemeBuilder(text, "classic");
  for (let phrase = 0; phrase < scheme.size; phrase++) {
    if (scheme.sources[phrase] !== NO_SOURCE) builder.add(scheme.sources[phrase], copyLength(scheme, phrase));
    if (builder.position < text.length) builder.add(NO_SOURCE, 0);
  }
  return builder.finish();
}

/** Each copy takes the symbol after it for its explicit one, and the next phrase starts one later. */
export function toTerminated({ starts, sources, size }: Scheme, text: Symbols): Scheme {
  const builder = new SchemeBuilder(text, "terminated");
  for (let phrase = 0; phrase < size; phrase++) {
    const start = builder.position;
    if (start >= starts[phrase + 1]) continue;
    if (sources[phrase] === NO_SOURCE) builder.add(NO_SOURCE, 0);
    else builder.add(sources[phrase] + start - starts[phrase], starts[phrase + 1] - start);
  }
  return builder.finish();
}
