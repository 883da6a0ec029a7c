import type { Evidence } from "../../bound/certificate.js";
import { loadHighs } from "../../bound/highs.js";
import type { Scheme } from "../../scheme/scheme.js";
import { type IndexBuffers, TextIndex } from "../../suffix/text-index.js";
import type { Text } from "../../support/text.js";
import type { Cancellation } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { type ExactBudget, type ExactReport, ExactSearch, type ExactTask } from "./exact-search.js";
import { type Solution, solveAlone } from "./solve-alone.js";

/** A proof that is no stronger than the last one is not sent again. */
export type ExactNews = Omit<ExactReport, "proof"> & { proof?: Evidence };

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
  async solveAlone(
    text: Text | Uint8Array,
    task: ExactTask,
    seconds: number,
    { flag }: Cancellation,
  ): Promise<Solution> {
    await loadHighs();
    return solveAlone(text, task, { flag, deadline: now() + seconds });
  }
}
