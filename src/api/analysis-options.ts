import { GRAMMAR_KINDS, type GrammarKind } from "../grammar/grammar.js";
import type { MeasureName } from "../measure/measures.js";
import type { PARSES } from "../parse/methods.js";
import type { SchemeFormat } from "../scheme/formats.js";
import { integer, listOf, type OptionSpec, oneOf } from "../support/options.js";
import { GENERAL_ORDER_LIMIT } from "../support/text.js";
import { alternatives } from "../support/wording.js";

/** The options of parse, measure, grammar and convert. They stand apart from the work, which `--help` need not load. */

export type ParseMethod = keyof typeof PARSES | "lz-end" | "ordered";

function choice<const Word extends string>(value: string, names: readonly Word[]): OptionSpec<Word> {
  return { value, read: oneOf(names), help: alternatives(names) };
}

export const METHOD_OPTION: OptionSpec<ParseMethod> = choice("NAME", [
  "lz77",
  "lz77-no-overlap",
  "lz-end",
  "lex",
  "bwt",
  "lcpcomp",
  "lzrr",
  "lockstep",
  "ordered",
]);
export const KIND_OPTION: OptionSpec<GrammarKind> = { ...choice("KIND", GRAMMAR_KINDS), otherwise: "rlslp" };
export const FORMAT_OPTION: OptionSpec<SchemeFormat> = choice("FORMAT", ["json", "satcomp", "lzrr", "tsv"]);

export const LIMIT_OPTION: OptionSpec<number> = {
  value: "N",
  read: integer(0),
  help: "the longest text for an order that is not extensible",
  otherwise: String(GENERAL_ORDER_LIMIT),
};

/** The measures that take a search, in the order in which they get their turn. */
const SEARCHED_NAMES = ["gamma", "g", "b"] as const;
export type SearchedName = (typeof SEARCHED_NAMES)[number];
export type Column = MeasureName | SearchedName;

/** Every measure in the order of the table, with its other spellings. */
const SPELLINGS: Record<Column, string[]> = {
  length: ["n"],
  sigma: ["σ"],
  delta: ["δ"],
  gamma: ["γ"],
  b: [],
  z: ["z77", "lz77"],
  zNoOverlap: ["z_no"],
  zEnd: ["z_e", "lz-end"],
  z78: ["lz78"],
  v: [],
  r: [],
  rReversed: ["r_rev", "r_reverse", "r_bar", "bar r"],
  e: ["cdawg"],
  chi: ["χ"],
  g: [],
  repair: [],
  lcpcomp: [],
  lzrr: [],
  lockstep: [],
  h0: [],
  h1: [],
  h2: [],
  h3: [],
};

export const COLUMNS = Object.keys(SPELLINGS) as Column[];

/** These are taken only if `only` names them or says "all". */
const ON_REQUEST: readonly Column[] = ["zEnd", "z78", "rReversed", "e", "chi", "repair", "lockstep"];

export function isSearched(name: string): name is SearchedName {
  return SEARCHED_NAMES.some((each) => each === name);
}

/** What `only` asks for: the measures that take no search, and those that do. */
export function namesOf(only: readonly (Column | "all")[] | undefined): [MeasureName[], SearchedName[]] {
  const isWanted = (name: Column): boolean =>
    name === "length" ||
    (only === undefined ? !ON_REQUEST.includes(name) : only.includes(name) || only.includes("all"));
  return [
    COLUMNS.filter((name): name is MeasureName => !isSearched(name) && isWanted(name)),
    SEARCHED_NAMES.filter((name) => only?.includes(name)),
  ];
}

/** Without case, and without what LaTeX puts around a name. */
const loosely = (name: unknown): string =>
  String(name)
    .toLowerCase()
    .replace(/\\(mathrm|mathit|text)|[-_ {}$\\]/g, "");

function readColumn(value: unknown, name: string): Column | "all" {
  const isMeant = (column: Column): boolean => [column, ...SPELLINGS[column]].map(loosely).includes(loosely(value));
  return COLUMNS.find(isMeant) ?? oneOf([...COLUMNS, "all"])(loosely(value) === "all" ? "all" : value, name);
}

export const ONLY_OPTION: OptionSpec<(Column | "all")[]> = {
  value: "LIST",
  read: listOf(readColumn, 100),
  help: `just these of ${COLUMNS.join(", ")}; all stands for each but the searches gamma, b and g`,
  otherwise: namesOf(undefined)[0].join(", "),
};
