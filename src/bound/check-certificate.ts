import { chunksOf } from "../kernel/chunks.js";
import { findCopies } from "../kernel/find-copies.js";
import { allocateKernelIndex } from "../kernel/kernel-index.js";
import { kernelLength } from "../kernel/shape.js";
import { buildIndex, fillIndex } from "../suffix/build.js";
import type { Symbols } from "../support/symbols.js";
import { formatCount } from "../support/wording.js";
import type { Certificate } from "./certificate.js";
import { checkBytes, weightedBound } from "./certificate.js";
import { invalidCertificate } from "./errors.js";
import { PHRASE_COST } from "./exact/cheapest-parse.js";
import { checkExhaustion, provenByExhaustion, provenByTree } from "./exact/check-tree.js";
import { exhaustionBytes } from "./exact/exhaustion.js";
import type { ProofTree } from "./exact/proof-tree.js";
import { checkTreeText } from "./exact/tree-limits.js";
import { marginOf } from "./hitting-set/minimal-substrings.js";
import { LONGEST_FOR_DELTA, shapeForSubstrings, shortDeltaBound, substringsInKernel } from "./on-kernel.js";
import { alphabetBound, SIMPLE_BOUNDS } from "./simple-bounds.js";

/** A check goes faster on the kernel of a text of this length or more, if that has at most this share of it. */
const ON_KERNEL = { shortest: 2 ** 21, share: 2 / 3 };

type Reserve = (indexed: number, bytes: number) => void;

/**
 * Throws unless the certificate proves what it claims of the text. A long repetitive text is checked on a kernel that is
 * built here, from the text alone. `reserve` is told the length of whatever gets an index, and the bytes beside it.
 */
export function checkCertificate(text: Symbols, certificate: Certificate, reserve: Reserve = () => undefined): void {
  const proven = provenBy(certificate, text, reserve);
  if (proven < certificate.lowerBound) {
    throw invalidCertificate(
      `the certificate claims ${formatCount(certificate.lowerBound)} phrases, and proves only ${formatCount(proven)}`,
    );
  }
}

function provenBy(certificate: Certificate, text: Symbols, reserve: Reserve): number {
  const { model, lowerBound, method, scale, substrings, tree } = certificate;
  if (method === "alphabet") return alphabetBound(text, model).size;
  if (method === "escape-cuts" || method === "branch-and-cut") {
    if (tree === undefined || scale !== PHRASE_COST)
      throw invalidCertificate(`a bound by ${method} needs a tree, and a scale of ${PHRASE_COST}`);
    checkTreeText(text.length);
    reserve(text.length, 0);
    return provenByTree(buildIndex(text), model, tree, (bytes) => reserve(text.length, bytes));
  }
  if (method === "exhaustion") {
    checkExhaustion(tree, text.length, lowerBound);
    reserve(text.length, exhaustionBytes(text.length));
    return provenByExhaustion(buildIndex(text), model, (tree as ProofTree).sets, lowerBound);
  }
  const longest = method === "hitting-set" ? checkRanges(certificate, text.length) : LONGEST_FOR_DELTA / 2;
  const reserveFor = (length: number): void =>
    reserve(length, method === "hitting-set" ? checkBytes(substrings, length) : 0);
  const onWholeText = (): number => {
    reserveFor(text.length);
    const index = buildIndex(text);
    if (method === "hitting-set") return weightedBound(index.buffers, model, substrings, scale);
    return Math.max(
      SIMPLE_BOUNDS[method](index, model).size,
      method === "delta" ? shortDeltaBound(index, model).size : 0,
    );
  };
  const onKernel = (): number | undefined => {
    if (text.length < ON_KERNEL.shortest || method === "unique-substrings") return undefined;
    const shape = shapeForSubstrings(text.length, findCopies(text, chunksOf(text), "left"), longest);
    if (kernelLength(shape) > ON_KERNEL.share * text.length) return undefined;
    reserveFor(kernelLength(shape));
    const index = fillIndex(allocateKernelIndex(text, shape));
    if (method === "hitting-set")
      return weightedBound(index.buffers, model, substringsInKernel(substrings, shape), scale);
    // The claim may rest on longer substrings than the kernel's δ looks at.
    const { size } = shortDeltaBound(index, model);
    return size >= lowerBound ? size : undefined;
  };
  return onKernel() ?? onWholeText();
}

/** Returns the length of the longest substring. */
function checkRanges({ substrings, model }: Certificate, textLength: number): number {
  let longest = 1;
  for (let entry = 0; 3 * entry < substrings.length; entry++) {
    const [start, length, weight] = [substrings[3 * entry], substrings[3 * entry + 1], substrings[3 * entry + 2]];
    if (!(start >= 0 && length > marginOf(model) && start + length <= textLength && weight >= 0)) {
      throw invalidCertificate(
        `substring ${entry} is out of range: start ${start}, length ${length}, weight ${weight}`,
      );
    }
    longest = Math.max(longest, length);
  }
  return longest;
}
