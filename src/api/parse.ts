import { MEMORY_OPTION, MODEL_OPTION } from "../engine/plan/settings.js";
import { type Input, namedText } from "../io/input.js";
import { runCount } from "../parse/bwt.js";
import { lexSize } from "../parse/lex.js";
import { PARSES } from "../parse/methods.js";
import { inducedOrder, orderedParse } from "../parse/ordered.js";
import { givenScheme, looksLikeScheme, type SchemeInput } from "../scheme/given.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { certify, verify } from "../scheme/validate.js";
import { buildIndex } from "../suffix/build.js";
import type { TextIndex } from "../suffix/text-index.js";
import { about } from "../support/errors.js";
import { requireMemory } from "../support/memory.js";
import { badOption, checked, type OptionTable, readOptions } from "../support/options.js";
import type { Text } from "../support/text.js";
import { LIMIT_OPTION, METHOD_OPTION, type ParseMethod } from "./analysis-options.js";
import { indexBytes, parseBytes, requireMore } from "./work-memory.js";

/** All positions from the smallest suffix up; a comparison of two positions; or a scheme, for the order that it induces. */
export type Order = Positions | SchemeInput;
type Positions = ArrayLike<number> | ((first: number, second: number) => number);

export interface ParseOptions {
  /** Classic by default; with a scheme for the order, that scheme's. */
  model?: Model;
  /** For the method "ordered". */
  order?: Order;
  /** The longest text for an order that is not extensible; 2^20 by default. */
  limit?: number;
  /** Bytes to count on, in place of the estimate of what is free. */
  memory?: number;
}

const PARSE_OPTIONS: OptionTable<ParseOptions> = {
  model: MODEL_OPTION,
  order: checked(
    "a list of positions, a function or a scheme",
    (value) => value !== null && ["object", "function"].includes(typeof value),
  ),
  limit: LIMIT_OPTION,
  memory: MEMORY_OPTION,
};
/** Bytes a symbol for working out an order. */
const ORDER_BYTES = 12;

/** One of the parses of Navarro, Ochoa and Prezza, LZRR or lockstep. */
export async function parse(input: Input, method: ParseMethod, options: ParseOptions = {}): Promise<Scheme> {
  const name = METHOD_OPTION.read(method, "the method");
  const { model, order, limit, memory } = readOptions(PARSE_OPTIONS, options);
  const text = namedText(input);
  const { length } = text.symbols;
  if ((name === "ordered") !== (order !== undefined))
    throw badOption(
      order === undefined ? "the method ordered needs an order" : "only the method ordered takes an order",
    );
  const taken = indexBytes(text) + (order === undefined ? 0 : ORDER_BYTES * length);
  requireMemory("parsing this text", taken + parseBytes(name, length, 0), memory);
  const indexed = (): TextIndex => {
    const index = buildIndex(text.symbols);
    // The scheme of the BWT is made with r phrases, and then again with up to 2r.
    const size = name === "bwt" ? 2 * runCount(index) : lexSize(index);
    requireMore("parsing this text", parseBytes(name, length, size), taken, memory);
    return index;
  };
  if (name !== "ordered") return certify(PARSES[name](indexed(), model ?? "classic"), text);
  const given = order as Order;
  const scheme = isScheme(given) ? checkedScheme(given, text) : undefined;
  const positions = scheme === undefined ? positionsOf(given as Positions, length) : inducedOrder(scheme);
  return certify(orderedParse(indexed(), model ?? scheme?.model ?? "classic", positions, limit), text);
}

/** A list of lists holds phrases, and any other list positions. */
function isScheme(order: Order): boolean {
  return Array.isArray(order) ? Array.isArray(order[0]) : looksLikeScheme(order);
}

function checkedScheme(order: Order, text: Text): Scheme {
  return about("the order", () => {
    const scheme = givenScheme(order);
    verify(scheme, text);
    return scheme;
  });
}

function positionsOf(order: Positions, length: number): ArrayLike<number> {
  return typeof order === "function" ? Int32Array.from({ length }, (_, position) => position).sort(order) : order;
}
