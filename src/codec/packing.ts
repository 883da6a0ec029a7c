import { lz77 } from "../parse/lz77.js";
import type { Scheme } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import { encodeAdaptive } from "./adaptive-form.js";
import type { Form } from "./container.js";
import type { Code, StaticCodeName } from "./options.js";
import { parseAdaptively } from "./parsers/adaptive.js";
import { bitOptimalParse } from "./parsers/optimal.js";
import { rightmostParse } from "./parsers/rightmost.js";
import { encodeReadable } from "./readable-form.js";
import { bitCostsOf, encodeStatic, type StaticForm } from "./static-form.js";

/** A text's phrases, coded in one form: a compressed file without its header and checksum. */
export interface Packing {
  form: Form;
  payload: Uint8Array;
  bits: number;
  size: number;
  /** Absent where the parse was coded as it was made. */
  scheme?: Scheme;
}

export interface Coding {
  code: Code;
  /** No distance is larger. */
  window: number;
}

/** Up to this length the adaptive form also tries the greedy parse, which can win on odd short texts. */
export const LONGEST_DOUBLE_PARSED = 1 << 21;

export function staticForm(code: Exclude<Code, "adaptive">, window: number, signed: boolean): StaticForm {
  const [distances, lengths = distances] = code.split(",") as StaticCodeName[];
  return { distances, lengths, window, signed };
}

/** Codes a classic scheme, with a sign for each distance only if some source lies further on. */
export function packScheme(scheme: Scheme, text: Uint8Array, { code, window }: Coding): Packing {
  const signed = isBidirectional(scheme);
  if (code === "adaptive") {
    const { payload, size } = encodeAdaptive(scheme, text, signed);
    return { form: { kind: "adaptive", signed }, payload, bits: 8 * payload.length, size, scheme };
  }
  const form = staticForm(code, window, signed);
  return { form: { kind: "static", ...form }, ...encodeStatic(scheme, text, form), size: scheme.size, scheme };
}

/** Like `packScheme`, in a form from which the phrases can be read without the text, as those in a static code can. */
export function packReadable(scheme: Scheme, text: Uint8Array, coding: Coding): Packing {
  if (coding.code !== "adaptive") return packScheme(scheme, text, coding);
  const payload = encodeReadable(scheme, text);
  return {
    form: { kind: "readable", signed: isBidirectional(scheme) },
    payload,
    bits: 8 * payload.length,
    size: scheme.size,
    scheme,
  };
}

export function isBidirectional({ sources, starts }: Scheme): boolean {
  return sources.some((source, phrase) => source > starts[phrase]);
}

/** The first, unless the second has fewer bits. */
export function smaller(first: Packing, second: Packing): Packing {
  return second.bits < first.bits ? second : first;
}

/** Parses the text from left to right in the named way, and codes the phrases. */
export function packParse(
  index: TextIndex<Uint8Array>,
  parse: "fixed" | "rightmost" | "optimal",
  coding: Coding,
): Packing {
  const { code, window } = coding;
  const pack = (scheme: Scheme): Packing => packScheme(scheme, index.text, coding);
  if (parse === "fixed" && window >= index.length - 1) return pack(lz77(index, "classic"));
  if (parse !== "optimal") return pack(rightmostParse(index, window));
  if (code !== "adaptive")
    return pack(bitOptimalParse(index, bitCostsOf(staticForm(code, window, false), index.length)));
  const { payload, size } = parseAdaptively(index, window);
  const priced: Packing = { form: { kind: "adaptive", signed: false }, payload, bits: 8 * payload.length, size };
  return index.length <= LONGEST_DOUBLE_PARSED ? smaller(priced, pack(rightmostParse(index, window))) : priced;
}
