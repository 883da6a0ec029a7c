import { MEMORY_OPTION, MODEL_OPTION, THREADS_OPTION } from "../engine/plan/settings.js";
import { IndexedText } from "../engine/text/indexed-text.js";
import { Crew } from "../engine/threads/crew.js";
import { withPool } from "../engine/threads/pool.js";
import { type Input, namedText } from "../io/input.js";
import { runCount } from "../parse/bwt.js";
import { lexSize } from "../parse/lex.js";
import { lzEnd } from "../parse/lz-end.js";
import { PARSES } from "../parse/methods.js";
import { inducedOrder, orderedParse } from "../parse/ordered.js";
import { givenScheme, looksLikeScheme, type SchemeInput } from "../scheme/given.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { certify, verify } from "../scheme/validate.js";
import { buildIndex } from "../suffix/build.js";
import { allocateIndex, TextIndex } from "../suffix/text-index.js";
import { about } from "../support/errors.js";
import { requireMemory } from "../support/memory.js";
import { badOption, checked, type OptionTable, readOptions } from "../support/options.js";
import { reversedCopy } from "../support/shared-memory.js";
import type { Text } from "../support/text.js";
import { LIMIT_OPTION, METHOD_OPTION, type ParseMethod } from "./analysis-options.js";
import { indexBytes, parseBytes, requireMore, THREAD_BYTES, threadsForIndex } from "./work-memory.js";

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
  /** For the index and the validation of a long text; all cores by default. */
  threads?: number;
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
  threads: THREADS_OPTION,
  memory: MEMORY_OPTION,
};
/** Bytes a symbol for working out an order. */
const ORDER_BYTES = 12;

/** One parse has less for threads to share than a table of measures has. */
const SHORTEST_POOLED = 2 ** 22;

/** One of the parses of Navarro, Ochoa and Prezza, LZ-End, LZRR or lockstep. */
export async function parse(input: Input, method: ParseMethod, options: ParseOptions = {}): Promise<Scheme> {
  const name = METHOD_OPTION.read(method, "the method");
  const { model, order, limit, threads, memory } = readOptions(PARSE_OPTIONS, options);
  const text = namedText(input);
  const { length } = text.symbols;
  if ((name === "ordered") !== (order !== undefined))
    throw badOption(
      order === undefined ? "the method ordered needs an order" : "only the method ordered takes an order",
    );
  const count = length < SHORTEST_POOLED ? 0 : threadsForIndex(length, threads);
  const taken = indexBytes(text) + (order === undefined ? 0 : ORDER_BYTES * length) + THREAD_BYTES * count;
  requireMemory("parsing this text", taken + parseBytes(name, length, 0), memory);
  const given = order !== undefined && isScheme(order) ? checkedScheme(order, text) : undefined;
  const positions = given ? inducedOrder(given) : order && positionsOf(order as Positions, length);
  const parseOn = (index: TextIndex): Scheme => {
    // The scheme of the BWT is made with r phrases, and then again with up to 2r.
    const size = name === "bwt" ? 2 * runCount(index) : lexSize(index);
    requireMore("parsing this text", parseBytes(name, length, size), taken, memory);
    if (name === "lz-end") return lzEnd(index, model ?? "classic").scheme;
    return name === "ordered"
      ? orderedParse(index, model ?? given?.model ?? "classic", positions as ArrayLike<number>, limit)
      : PARSES[name](index, model ?? "classic");
  };
  const toIndex = name === "lz-end" ? reversedCopy(text.symbols) : text.symbols;
  if (count === 0) return certify(parseOn(buildIndex(toIndex)), text);
  return withPool(count, async (pool) => {
    const indexed = new IndexedText(text);
    const buffers = allocateIndex(toIndex === text.symbols ? indexed.symbols : toIndex, text.alphabet);
    await Promise.all([new Crew(pool).buildIndex(buffers), indexed.hash()]);
    return certify(parseOn(new TextIndex(buffers)), text, indexed.sha256);
  });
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
