import { INDEX_BYTES } from "../engine/plan/costs.js";
import { MEMORY_OPTION, MODEL_OPTION } from "../engine/plan/settings.js";
import { type Input, namedText } from "../io/input.js";
import { PARSES } from "../parse/methods.js";
import { inducedOrder, orderedParse } from "../parse/ordered.js";
import { givenScheme, looksLikeScheme, type SchemeInput } from "../scheme/given.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { certify, verify } from "../scheme/validate.js";
import { buildIndex } from "../suffix/build.js";
import { about } from "../support/errors.js";
import { requireMemory } from "../support/memory.js";
import { badOption, checked, type OptionTable, readOptions } from "../support/options.js";
import { LIMIT_OPTION, METHOD_OPTION, type ParseMethod } from "./analysis-options.js";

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
/** Beside the index, for lcpcomp and the ordered parses. */
export const PARSE_BYTES = 12;

/** One of the parses of Navarro, Ochoa and Prezza, or LZRR. */
export async function parse(input: Input, method: ParseMethod, options: ParseOptions = {}): Promise<Scheme> {
  const name = METHOD_OPTION.read(method, "the method");
  const { model, order, limit, memory } = readOptions(PARSE_OPTIONS, options);
  const { bytes } = namedText(input);
  if ((name === "ordered") !== (order !== undefined))
    throw badOption(
      order === undefined ? "the method ordered needs an order" : "only the method ordered takes an order",
    );
  requireMemory("parsing this text", (INDEX_BYTES + PARSE_BYTES) * bytes.length, memory);
  if (name !== "ordered") return certify(PARSES[name](buildIndex(bytes), model ?? "classic"), bytes);
  const given = order as Order;
  const scheme = isScheme(given) ? checkedScheme(given, bytes) : undefined;
  const positions = scheme === undefined ? positionsOf(given as Positions, bytes) : inducedOrder(scheme);
  return certify(orderedParse(buildIndex(bytes), model ?? scheme?.model ?? "classic", positions, limit), bytes);
}

/** A list of lists holds phrases, and any other list positions. */
function isScheme(order: Order): boolean {
  return Array.isArray(order) ? Array.isArray(order[0]) : looksLikeScheme(order);
}

function checkedScheme(order: Order, text: Uint8Array): Scheme {
  return about("the order", () => {
    const scheme = givenScheme(order);
    verify(scheme, text);
    return scheme;
  });
}

function positionsOf(order: Positions, text: Uint8Array): ArrayLike<number> {
  return typeof order === "function" ? Int32Array.from(text.keys()).sort(order) : order;
}
