import { types } from "node:util";
import { BimacroError, type ErrorCode } from "../support/errors.js";
import { expected, type Reader } from "../support/options.js";

/** Holds an object that a program has given to the checks of its file. Their faults get `code`, and name the `kind`. */
export function readObject<T>(
  kind: string,
  code: ErrorCode,
  given: unknown,
  read: (fields: Record<string, unknown>) => T,
): T {
  try {
    if (typeof given !== "object" || given === null) throw expected("it", "an object", given);
    return read(given as Record<string, unknown>);
  } catch (error) {
    if (!(error instanceof BimacroError)) throw error;
    throw new BimacroError(code, `this is not a ${kind}: ${error.message}`, { cause: error });
  }
}

/** Rows of `width` integers in one flat list, as `parseWithRows` gives them. */
export function flatRows(width: number): Reader<Int32Array> {
  return (value, name) => {
    const list = (Array.isArray(value) || types.isTypedArray(value) ? value : undefined) as unknown[] | undefined;
    if (list !== undefined && list.length % width === 0) {
      if (types.isInt32Array(list)) return list;
      if (list.findIndex((item) => typeof item !== "number" || item !== (item | 0)) < 0)
        return Int32Array.from(list as number[]);
    }
    throw expected(name, `an Int32Array with ${width} numbers for each entry`, value);
  };
}
