import { expect } from "vitest";
import { Chain } from "../../src/anneal/chain.js";
import { freshState } from "../../src/anneal/chain-state.js";
import { Editor } from "../../src/anneal/editor.js";
import { ArrayTierForest } from "../../src/anneal/forests/array-tier-forest.js";
import { LinkCutForest } from "../../src/anneal/forests/link-cut-forest.js";
import { RangeForest } from "../../src/anneal/forests/range-forest.js";
import { TableTierForest } from "../../src/anneal/forests/table-tier-forest.js";
import { fillTiersAndParents, tierCount } from "../../src/anneal/forests/tiers.js";
import { PhraseTable } from "../../src/anneal/phrase-table.js";
import { forestFor } from "../../src/engine/plan/forests.js";
import { lz77 } from "../../src/parse/lz77.js";
import { fillDepths } from "../../src/scheme/follow-copies.js";
import { verify } from "../../src/scheme/validate.js";
import { buildIndex } from "../../src/suffix/build.js";
import { naiveForest } from "../oracles.js";

export const FOREST_KINDS = ["table", "array", "link-cut", "ranges"];

export function editorOn(scheme, kind = "link-cut") {
  const table = new PhraseTable(scheme);
  const tiers = new Int32Array(table.end);
  fillDepths(scheme, tiers);
  const shouldStop = () => false;
  if (kind === "ranges") return new Editor(table, new RangeForest(scheme, shouldStop));
  if (kind === "array") {
    const nodes = new Int32Array(2 * tierCount(scheme.length));
    fillTiersAndParents(scheme, table.images, nodes);
    return new Editor(table, new ArrayTierForest({ table, tiers: nodes, shouldStop, replaceable: false }));
  }
  return new Editor(
    table,
    kind === "table"
      ? new TableTierForest({ table, tiers, shouldStop, replaceable: false })
      : new LinkCutForest(scheme, shouldStop),
  );
}

export function chainOn(
  text,
  {
    model = "classic",
    seed = 1,
    start = undefined,
    state = undefined,
    shouldStop = () => false,
    forest = undefined,
    ...settings
  } = {},
) {
  const index = buildIndex(text);
  const first = state ?? freshState(start ?? lz77(index, model), seed, 0);
  return new Chain({
    index,
    settings: { moves: "tuned", fewPhrases: true, ...settings },
    forest: {
      kind: forest ?? forestFor({ kind: "whole", length: first.scheme.length }, first.scheme.size, settings),
      isReplaceable: forest === undefined,
    },
    state: first,
    shouldStop,
  });
}

/** A chain's tier for each position, whichever tier forest it has; undefined on link-cut trees. */
export function tiersOf({ tiers, forest, index }) {
  return tiers?.filter((_, at) => forest === "table" || at % 2 === 0).subarray(0, index.length + 1);
}

export function expectSound(chain, text) {
  const { scheme } = chain.state();
  verify(scheme, text);
  expect(scheme.size).toBe(chain.size);
  const tiers = tiersOf(chain);
  if (tiers)
    expect(naiveForest(scheme).parents.filter((parent, at) => parent >= 0 && !(tiers[parent] < tiers[at]))).toEqual([]);
}
