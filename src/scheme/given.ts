import { BimacroError } from "../support/errors.js";
import { greatestIn } from "../support/units.js";
import { quote } from "../support/wording.js";
import { schemeFromDocument } from "./json.js";
import { rowsOf, schemeFromRows } from "./rows.js";
import { NO_SOURCE, type Scheme } from "./scheme.js";
import { checkRanges, invalidScheme } from "./validate.js";

type PhraseList = readonly (readonly number[])[];

/** What `JSON.parse` makes of a scheme file. */
interface SchemeDocument {
  readonly format: string;
  readonly version: number;
  readonly model: string;
  readonly unit?: string;
  readonly length: number;
  readonly sha256?: string | null;
  readonly size: number;
  readonly phrases: PhraseList;
}

/** A scheme, its phrases as `listPhrases` gives them, or the parsed JSON of its file. */
export type SchemeInput = Scheme | PhraseList | SchemeDocument;

/** Whether it is meant as a scheme, sound or not. */
export function looksLikeScheme(given: unknown): given is SchemeInput {
  if (typeof given !== "object" || given === null) return false;
  return Array.isArray(given) || ["starts", "phrases", "format"].some((key) => key in given);
}

/** The scheme that a program has given, with its ranges checked. */
export function givenScheme(given: unknown): Scheme {
  if (!looksLikeScheme(given)) {
    const wayOut = typeof given === "string" ? "; readScheme reads a file" : "";
    throw invalidScheme(
      `a scheme must be one from search or readScheme, a list of phrases or the parsed JSON of a scheme file, not ${quote(given)}${wayOut}`,
    );
  }
  const scheme = "starts" in given ? given : fromPhrases(given);
  checkRanges(scheme);
  return scheme;
}

/** The numbers in a phrase tell the model of a bare list. It is a scheme of bytes unless it has a larger symbol. */
function fromPhrases(given: PhraseList | SchemeDocument): Scheme {
  try {
    if (!Array.isArray(given)) return schemeFromDocument(given, rowsOf);
    const rows = rowsOf(given);
    const isWide = (given as PhraseList).some(
      (phrase) => (phrase[2] ?? (phrase[0] === NO_SOURCE ? phrase[1] : 0)) > greatestIn("byte"),
    );
    return schemeFromRows(rows, rows.width === 3 ? "terminated" : "classic", isWide ? "number" : undefined);
  } catch (error) {
    // BAD_FORMAT is the code of a damaged file, and no file has been read.
    throw error instanceof BimacroError && error.code === "BAD_FORMAT" ? invalidScheme(error.message) : error;
  }
}
