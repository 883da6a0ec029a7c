import type { Evidence } from "../../bound/certificate.js";
import { loadHighs } from "../../bound/highs.js";
import type { Scheme } from "../../scheme/scheme.js";
import { certify } from "../../scheme/validate.js";
import { buildIndex } from "../../suffix/build.js";
import { type IndexBuffers, TextIndex } from "../../suffix/text-index.js";
import { type Text, textOf } from "../../support/text.js";
import type { Cancellation } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { type ExactBudget, type ExactReport, ExactSearch, type ExactTask } from "./exact-search.js";

/** A scheme and a bound for one text, with the bound's proof. */
export type Solution = Pick<ExactReport, "scheme" | "proof">;

/** A proof that is no stronger than the last one is not sent again. */
export type ExactNews = Omit<ExactReport, "proof"> & { proof?: Evidence };

/** Anneals and proves on the calling thread, until the two meet or it is cancelled. The scheme is validated. */
export async function solveAlone(input: Text | Uint8Array, task: ExactTask, end: Cancellation): Promise<Solution> {
  const text = textOf(input);
  const search = new ExactSearch(buildIndex(text.symbols), task);
  const solving = search.advance({ until: Number.POSITIVE_INFINITY, cancellation: end });
  const { scheme, proof } = await solving.finally(() => search.dispose());
  return { scheme: certify(scheme, text), proof };
}

/** A pool thread's exact solver. */
export class ExactHost {
  private search: ExactSearch | undefined;

  open(buffers: IndexBuffers, task: ExactTask): void {
    this.close();
    this.search = new ExactSearch(new TextIndex(buffers), task);
  }

  async advance(budget: ExactBudget, known: number, offered?: Scheme): Promise<ExactNews> {
    const { proof, ...report } = await (this.search as ExactSearch).advance(budget, offered);
    return proof.size > known ? { ...report, proof } : report;
  }

  close(): void {
    this.search?.dispose();
    this.search = undefined;
  }

  /** For a short text, with an index of its own. The thread loads the solver once, at no text's expense. */
  async solveAlone(text: Text, task: ExactTask, seconds: number, { flag }: Cancellation): Promise<Solution> {
    await loadHighs();
    return solveAlone(text, task, { flag, deadline: now() + seconds });
  }
}
