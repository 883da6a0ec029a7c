import type { GrammarKind } from "../grammar/grammar.js";
import type { MeasureName } from "../measure/measures.js";
import type { PARSES } from "../parse/methods.js";
import type { SchemeFormat } from "../scheme/formats.js";
import { integer, listOf, type OptionSpec, oneOf } from "../support/options.js";
import { GENERAL_ORDER_LIMIT } from "../support/text.js";
import { alternatives } from "../support/wording.js";

/** The options of parse, measure, grammar and convert. They stand apart from the work, which `--help` need not load. */

export type ParseMethod = keyof typeof PARSES | "ordered";

function choice<const Word extends string>(value: string, names: readonly Word[]): OptionSpec<Word> {
  return { value, read: oneOf(names), help: alternatives(names) };
}

export const METHOD_OPTION: OptionSpec<ParseMethod> = choice("NAME", [
  "lz77",
  "lz77-no-overlap",
  "lex",
  "bwt",
  "lcpcomp",
  "lzrr",
  "lockstep",
  "ordered",
]);
export const KIND_OPTION: OptionSpec<GrammarKind> = { ...choice("KIND", ["rlslp", "collage"]), otherwise: "rlslp" };
export const FORMAT_OPTION: OptionSpec<SchemeFormat> = choice("FORMAT", ["json", "satcomp", "lzrr", "tsv"]);

export const LIMIT_OPTION: OptionSpec<number> = {
  value: "N",
  read: integer(0),
  help: "the longest text for an order that is not extensible",
  otherwise: String(GENERAL_ORDER_LIMIT),
};

export const MEASURE_NAMES: readonly MeasureName[] = [
  "length",
  "sigma",
  "delta",
  "z",
  "zNoOverlap",
  "v",
  "r",
  "lcpcomp",
  "lzrr",
  "lockstep",
  "h0",
  "h1",
  "h2",
  "h3",
];

/** These are taken only if `only` names them, as b is. */
export const ON_REQUEST: readonly MeasureName[] = ["lockstep"];

const loosely = (name: unknown): string => String(name).toLowerCase().replace(/[-_ ]/g, "");

const NAMES_AND_B = [...MEASURE_NAMES, "b"] as const;

export const ONLY_OPTION: OptionSpec<(MeasureName | "b")[]> = {
  value: "LIST",
  read: listOf(
    (value, name) => NAMES_AND_B.find((each) => loosely(each) === loosely(value)) ?? oneOf(NAMES_AND_B)(value, name),
    100,
  ),
  help: `just these of ${NAMES_AND_B.join(", ")}`,
  otherwise: "all but b and lockstep",
};
