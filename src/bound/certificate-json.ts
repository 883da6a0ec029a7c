import { badFormat, formatWithRows, parseWithRows } from "../io/json-rows.js";
import { flatRows, readObject } from "../io/object-fields.js";
import { type Format, readFields, readUnit } from "../io/versioned-json.js";
import { readDigest } from "../scheme/digest.js";
import { MODELS } from "../scheme/scheme.js";
import type { Reader } from "../support/options.js";
import { expected, integer, oneOf } from "../support/options.js";
import { MAX_TEXT_LENGTH } from "../support/text.js";
import { unitField } from "../support/units.js";
import { type Certificate, type Claim, claimOf } from "./certificate.js";
import type { ProofNode, ProofTree } from "./exact/proof-tree.js";
import { TREE_LIMITS } from "./exact/tree-limits.js";
import { CERTIFIED_METHODS } from "./simple-bounds.js";

export const CERTIFICATE_FORMAT: Format = { format: "bimacro-certificate", version: 4 };
export const MAX_CERTIFICATE_BYTES = 1_000_000_000;
/** No number of a tree takes more than 16 bytes, on average over its set or node. */
const MAX_TREE_BYTES = 16 * TREE_LIMITS.numbers;

export function certificateToJson(certificate: Certificate): Iterable<string | Uint8Array> {
  const { unit, method, scale, substrings, tree } = certificate;
  // Version 2 adds the tree, version 3 the unit, and version 4 exhaustion. A file gets the first that will do, which earlier releases read too.
  const version = method === "exhaustion" ? 4 : unit !== undefined ? 3 : tree !== undefined ? 2 : 1;
  const fields = { ...CERTIFICATE_FORMAT, version, ...claimOf(certificate), scale, ...tree };
  return formatWithRows(fields, "substrings", substrings.length / 3, (at) => [
    substrings[3 * at],
    substrings[3 * at + 1],
    substrings[3 * at + 2],
  ]);
}

export function certificateFromJson(file: Uint8Array | string): Certificate {
  const { fields, rows } = parseWithRows(file, "substrings", MAX_TREE_BYTES);
  return readCertificateFields(fields, () => {
    const { values, count, width } = rows();
    if (count > 0 && width !== 3) throw badFormat("a substring needs three numbers: its start, length and weight");
    return values as Int32Array;
  });
}

/** A certificate that a program has given, after the checks that a file gets. */
export function certificateFromObject(given: unknown): Certificate {
  return readObject("certificate", "INVALID_CERTIFICATE", given, (fields) => {
    const { scale, substrings, tree } = fields;
    const { sets, pinned, nodes } = (tree ?? {}) as Partial<ProofTree>;
    const claim = claimOf(fields as Claim);
    return readCertificateFields(
      { ...CERTIFICATE_FORMAT, ...claim, scale, substrings, sets, pinned, nodes },
      flatRows(3),
    );
  });
}

function readCertificateFields(fields: unknown, substrings: Reader<Int32Array>): Certificate {
  const {
    sets,
    pinned = [],
    nodes,
    unit,
    ...rest
  } = readFields(fields, CERTIFICATE_FORMAT, {
    model: oneOf(MODELS),
    unit: readUnit,
    length: integer(0, MAX_TEXT_LENGTH),
    sha256: readDigest,
    lowerBound: integer(0),
    method: oneOf(CERTIFIED_METHODS),
    scale: integer(1, 2 ** 31 - 1),
    substrings,
    sets: optionalList<number[]>("lists of positions", isIntegers),
    pinned: optionalList<number>("positions", Number.isSafeInteger),
    nodes: optionalList<ProofNode>("nodes", isNode),
  });
  if (rest.substrings.length > 0 && rest.method !== "hitting-set")
    throw badFormat(`a bound by ${rest.method} has no substrings`);
  const needsTree = ["escape-cuts", "branch-and-cut", "exhaustion"].includes(rest.method);
  if ((sets !== undefined) !== needsTree || (nodes !== undefined) !== needsTree)
    throw badFormat(`a bound by ${rest.method} ${needsTree ? "needs" : "has no"} "sets" and "nodes"`);
  return { ...rest, ...unitField(unit), ...(sets && nodes ? { tree: { sets, pinned, nodes } } : {}) };
}

function optionalList<Item>(what: string, isItem: (item: unknown) => boolean): Reader<Item[] | undefined> {
  return (value, name) => {
    if (value === undefined || isListOf(value, isItem)) return value as Item[] | undefined;
    throw expected(name, `a list of ${what}`, value);
  };
}

/** `every` would pass over the holes of a sparse array. */
function isListOf(value: unknown, isItem: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.findIndex((item) => !isItem(item)) < 0;
}

function isIntegers(value: unknown): boolean {
  return isListOf(value, Number.isSafeInteger);
}

function isNode(value: unknown): boolean {
  const entries = typeof value === "object" && value !== null ? Object.entries(value) : [];
  return entries.length === 1 && ["weights", "stretch", "source"].includes(entries[0][0]) && isIntegers(entries[0][1]);
}
