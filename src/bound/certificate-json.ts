import { badFormat, formatWithRows, parseWithRows } from "../io/json-rows.js";
import { type Format, readFields } from "../io/versioned-json.js";
import { readDigest } from "../scheme/digest.js";
import { MODELS } from "../scheme/scheme.js";
import type { Reader } from "../support/options.js";
import { expected, integer, oneOf } from "../support/options.js";
import { MAX_TEXT_LENGTH } from "../support/text.js";
import type { Certificate } from "./certificate.js";
import type { ProofNode } from "./exact/proof-tree.js";
import { CERTIFIED_METHODS } from "./simple-bounds.js";

export const CERTIFICATE_FORMAT: Format = { format: "bimacro-certificate", version: 2 };
export const MAX_CERTIFICATE_BYTES = 1_000_000_000;

export function certificateToJson({
  model,
  length,
  sha256,
  lowerBound,
  method,
  scale,
  substrings,
  tree,
}: Certificate): Iterable<string | Uint8Array> {
  // Without a tree it is a file of version 1, which earlier releases read too.
  const fields = {
    ...CERTIFICATE_FORMAT,
    version: tree === undefined ? 1 : 2,
    model,
    length,
    sha256,
    lowerBound,
    method,
    scale,
    ...tree,
  };
  return formatWithRows(fields, "substrings", substrings.length / 3, (at) => [
    substrings[3 * at],
    substrings[3 * at + 1],
    substrings[3 * at + 2],
  ]);
}

export function certificateFromJson(file: Uint8Array | string): Certificate {
  const { fields, rows } = parseWithRows(file, "substrings");
  const {
    substrings,
    sets,
    pinned = [],
    nodes,
    ...rest
  } = readFields(fields, CERTIFICATE_FORMAT, {
    model: oneOf(MODELS),
    length: integer(0, MAX_TEXT_LENGTH),
    sha256: readDigest,
    lowerBound: integer(0),
    method: oneOf(CERTIFIED_METHODS),
    scale: integer(1, 2 ** 31 - 1),
    substrings: rows,
    sets: optionalList<number[]>("lists of positions", isIntegers),
    pinned: optionalList<number>("positions", Number.isSafeInteger),
    nodes: optionalList<ProofNode>("nodes", isNode),
  });
  if (substrings.count > 0 && substrings.width !== 3)
    throw badFormat("a substring needs three numbers: its start, length and weight");
  if (substrings.count > 0 && rest.method !== "hitting-set")
    throw badFormat(`a bound by ${rest.method} has no substrings`);
  const needsTree = rest.method === "escape-cuts" || rest.method === "branch-and-cut";
  if ((sets !== undefined) !== needsTree || (nodes !== undefined) !== needsTree)
    throw badFormat(`a bound by ${rest.method} ${needsTree ? "needs" : "has no"} "sets" and "nodes"`);
  return { ...rest, substrings: substrings.values, ...(sets && nodes ? { tree: { sets, pinned, nodes } } : {}) };
}

function optionalList<Item>(what: string, isItem: (item: unknown) => boolean): Reader<Item[] | undefined> {
  return (value, name) => {
    if (value === undefined || (Array.isArray(value) && value.every(isItem))) return value;
    throw expected(name, `a list of ${what}`, value);
  };
}

function isIntegers(value: unknown): boolean {
  return Array.isArray(value) && value.every(Number.isSafeInteger);
}

function isNode(value: unknown): boolean {
  const entries = typeof value === "object" && value !== null ? Object.entries(value) : [];
  return entries.length === 1 && ["weights", "stretch", "source"].includes(entries[0][0]) && isIntegers(entries[0][1]);
}
