import type { CoarseText } from "../../coarse/coarse-text.js";
import { allocateCoarseIndex } from "../../coarse/coarse-text.js";
import { partCount } from "../../coarse/cuts.js";
import type { Copies } from "../../kernel/copies.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import type { Cancellation } from "../threads/cancellation.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import { collectOn } from "../threads/pool.js";

/** The pool's work on a coarse text. A search passes through each one once, so none is kept with the text. */

export async function coarsenOn(threads: Thread[], text: Uint8Array, rounds: number): Promise<CoarseText> {
  const crew = new Crew(threads);
  const parts = await Promise.all(
    Array.from({ length: partCount(text.length, rounds) }, (_, part) =>
      crew.call((host) => host.coarse.cut(text, rounds, part)),
    ),
  );
  return crew.call((host) => host.coarse.name(text, rounds, parts));
}

export async function indexCoarse(threads: Thread[], coarse: CoarseText): Promise<IndexBuffers> {
  // The cuts of the parts are garbage by now.
  collectOn(threads);
  const index = allocateCoarseIndex(coarse);
  await new Crew(threads).buildIndex(index);
  return index;
}

/** A scheme of the tokens that keeps what it can of some copies in the text. */
export function projectOn(
  threads: Thread[],
  coarse: CoarseText,
  index: IndexBuffers,
  copies: Copies,
  maxHeight: number | undefined,
): Promise<Scheme> {
  return new Crew(threads).call((host) => host.coarse.project(coarse, index, copies, maxHeight));
}

/** The lex-parse and LZRR of the tokens, unless the cancellation comes first. Either can be far smaller than the other. */
export async function parseCoarse(
  threads: Thread[],
  index: IndexBuffers,
  cancellation: Cancellation,
): Promise<Scheme[]> {
  const crew = new Crew(threads);
  const methods = ["lzrr", "lex"] as const;
  const parses = await Promise.all(
    methods.map((method) => crew.call((host) => host.text.parse(index, method, "classic", cancellation))),
  );
  return parses.filter((parse) => parse !== undefined);
}
