import type { Evidence } from "../../bound/certificate.js";
import type { Scheme } from "../../scheme/scheme.js";
import { certify } from "../../scheme/validate.js";
import { buildIndex } from "../../suffix/build.js";
import { type Text, textOf } from "../../support/text.js";
import type { Cancellation } from "../threads/cancellation.js";
import { ExactSearch, type ExactTask } from "./exact-search.js";

/** A scheme and a bound for one text, with the bound's proof. */
export interface Solution {
  scheme: Scheme;
  proof: Evidence;
}

/** Anneals and proves on the calling thread, until the two meet or it is cancelled. The scheme is validated. */
export async function solveAlone(
  input: Text | Uint8Array,
  task: ExactTask,
  cancellation: Cancellation,
): Promise<Solution> {
  const text = textOf(input);
  const search = new ExactSearch(buildIndex(text.symbols), task);
  try {
    const { scheme, proof } = await search.advance({ until: Number.POSITIVE_INFINITY, cancellation });
    return { scheme: certify(scheme, text), proof };
  } finally {
    search.dispose();
  }
}
