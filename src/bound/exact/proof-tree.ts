import type { Model } from "../../scheme/scheme.js";
import { tailOf } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { unlessStopped } from "../../support/stop.js";
import { invalidCertificate } from "../certificate.js";
import type { Branch } from "./cheapest-parse.js";
import { AllowedPhrases, cheapestParse, PHRASE_COST, phrasesProven } from "./cheapest-parse.js";
import type { Cut } from "./cuts.js";
import { cornersOf } from "./cuts.js";
import { chooseSources } from "./sources.js";

/**
 * A proof by cases. A split is followed by the case in which one phrase holds all of [from, to), and then by the case
 * in which none does. A leaf has pairs of a cut's number and its weight, which bound the schemes of its case.
 */
export type ProofNode = { split: [from: number, to: number] } | { weights: number[] };

export interface ProofTree {
  cuts: Cut[];
  nodes: ProofNode[];
}

/** The check of one cut's cores may take this many polls of `chooseSources`, which is some seconds. */
export const MOST_POLLS_FOR_CORES = 10_000;

/** What the tree proves: the least bound of its leaves. It uses whole numbers only, and no solver. */
export function provenByTree(index: TextIndex, model: Model, { cuts, nodes }: ProofTree): number {
  const corners = cuts.map((cut, at) => {
    if (!holds(index, model, cut)) throw invalidCertificate(`cut ${at} does not hold for every scheme`);
    return cornersOf(index, model, cut);
  });
  const open: Branch[][] = [[]];
  let least = Number.POSITIVE_INFINITY;
  for (const [at, node] of nodes.entries()) {
    const branches = open.pop();
    if (branches === undefined) throw invalidCertificate(`node ${at} comes after the end of the tree`);
    if ("split" in node) {
      const [from, to] = node.split;
      if (!isRising([from, to - 1], index.length + tailOf(model)))
        throw invalidCertificate(`node ${at} is out of range`);
      for (const isHeld of [false, true]) open.push([...branches, { from, to, isHeld }]);
      continue;
    }
    const weighted = pairsOf(node.weights).map(([cut, weight]) => ({ corners: corners[cut], weight }));
    const total = weighted.reduce((sum, { weight }) => sum + weight, PHRASE_COST);
    const areSound = weighted.every(
      (each) => each.corners !== undefined && Number.isInteger(each.weight) && each.weight >= 0,
    );
    if (!areSound || !Number.isSafeInteger(total * (index.length + 2)))
      throw invalidCertificate(`node ${at} has a wrong weight`);
    least = Math.min(least, phrasesProven(cheapestParse(new AllowedPhrases(index, model, branches), weighted).bound));
  }
  if (open.length > 0) throw invalidCertificate("the tree leaves a case open");
  return least;
}

function holds(index: TextIndex, model: Model, cut: Cut): boolean {
  if ("set" in cut) return cut.set.length > 0 && isRising(cut.set, index.length);
  const cores = pairsOf(cut.cores);
  const areDisjoint =
    isRising(
      cores.map(([from]) => from),
      index.length,
    ) &&
    cores.every(
      ([from, to], at) =>
        Number.isInteger(to) && to - from >= 2 - tailOf(model) && to <= (cores[at + 1]?.[0] ?? index.length),
    );
  let polls = 0;
  const choice = areDisjoint && unlessStopped(() => chooseSources(index, cores, () => ++polls > MOST_POLLS_FOR_CORES));
  return typeof choice === "object" && "conflict" in choice;
}

function isRising(values: number[], limit: number): boolean {
  return values.every((value, at) => Number.isInteger(value) && value > (values[at - 1] ?? -1) && value < limit);
}

function pairsOf(values: number[]): [number, number][] {
  return Array.from({ length: Math.ceil(values.length / 2) }, (_, at) => [values[2 * at], values[2 * at + 1]]);
}
