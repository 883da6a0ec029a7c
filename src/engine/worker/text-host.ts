import type { LowerBound } from "../../bound/simple-bounds.js";
import { simpleBound } from "../../bound/simple-bounds.js";
import type { MeasureName, Measures } from "../../measure/measures.js";
import { takeMeasure, takeMeasures } from "../../measure/measures.js";
import { lexParse } from "../../parse/lex.js";
import { literals } from "../../parse/literals.js";
import { lz77 } from "../../parse/lz77.js";
import { lzrr } from "../../parse/lzrr.js";
import { heightOf } from "../../scheme/heights.js";
import type { Model, Scheme } from "../../scheme/scheme.js";
import { verifyPart } from "../../scheme/validate.js";
import { buildIndex, INDEX_STAGES } from "../../suffix/build.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { TextIndex } from "../../suffix/text-index.js";
import { unlessStopped } from "../../support/stop.js";
import type { ParseName } from "../plan/settings.js";
import type { Cancellation } from "../threads/cancellation.js";
import { stopWhenCancelled } from "../threads/cancellation.js";

/** A pool thread's work on a whole text: its index, its parses and measures, and the validation of its schemes. */
export class TextHost {
  /** Kernels are indexed like any text. */
  buildIndex(buffers: IndexBuffers, stage: number, from: number, to: number): void {
    INDEX_STAGES[stage].run(new TextIndex(buffers), from, to);
  }

  simpleBound(buffers: IndexBuffers, model: Model): LowerBound {
    return simpleBound(new TextIndex(buffers), model);
  }

  lz77(buffers: IndexBuffers, model: Model): Scheme {
    return lz77(new TextIndex(buffers), model);
  }

  /** Undefined if the cancellation came first. Only LZRR heeds it: the others are quick. */
  parse(buffers: IndexBuffers, method: ParseName, model: Model, cancellation: Cancellation): Scheme | undefined {
    const index = new TextIndex(buffers);
    if (method === "literals") return literals(index.text, model);
    if (method === "lex") return lexParse(index, model);
    return unlessStopped(() => lzrr(index, model, stopWhenCancelled(cancellation)));
  }

  measure(buffers: IndexBuffers, name: MeasureName): Partial<Measures> {
    return takeMeasure(new TextIndex(buffers), name);
  }

  /** For a short text, with an index of its own. */
  measureAlone(text: Uint8Array, names: MeasureName[]): Partial<Measures> {
    return takeMeasures(buildIndex(text), names);
  }

  height(scheme: Scheme): number {
    return heightOf(scheme);
  }

  verifyPart(scheme: Scheme, text: Uint8Array, done: Int32Array, first: number, last: number): void {
    verifyPart(scheme, text, done, first, last);
  }
}
