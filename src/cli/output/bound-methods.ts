import type { BoundMethod } from "../../bound/simple-bounds.js";

export const BOUND_METHOD_LABELS: Record<BoundMethod, string> = {
  alphabet: "the size of the alphabet",
  delta: "delta, the count of distinct substrings",
  "unique-substrings": "disjoint unique substrings",
  "hitting-set": "weighted substrings (the hitting-set relaxation)",
  "escape-cuts": "weighted sets of positions (the linear program of the phrases)",
  "branch-and-cut": "a tree of cases, each with weighted sets of positions",
  exhaustion: "sets of positions that no parse of fewer phrases escapes",
  branching: "HiGHS's branching, which has no certificate",
};
