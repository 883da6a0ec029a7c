import { isSharedArrayBuffer, isUint8Array } from "node:util/types";
import type { Symbols } from "./symbols.js";

/** Zeroed integers that posting to a thread shares and does not copy. Pages that are never touched cost nothing. */
export function sharedIntegers(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * count));
}

export function sharedCopy<Kind extends Symbols | Uint32Array>(values: Kind): Kind {
  const copy = viewLike(values, new SharedArrayBuffer(values.byteLength));
  copy.set(values);
  return copy;
}

/** A Buffer has a constructor and a `slice` of its own, so it gives a plain `Uint8Array`. */
function viewLike<Kind extends Symbols | Uint32Array>(values: Kind, buffer: ArrayBufferLike): Kind {
  const kind = isUint8Array(values) ? Uint8Array : values.constructor;
  return new (kind as new (buffer: ArrayBufferLike) => Kind)(buffer);
}

export function fillsSharedBuffer(symbols: Symbols | Uint32Array): boolean {
  return isSharedArrayBuffer(symbols.buffer) && symbols.byteLength === symbols.buffer.byteLength;
}

/** The same memory if the symbols fill a shared buffer, or else a shared copy. */
export function shareText<Kind extends Symbols | Uint32Array>(symbols: Kind): Kind {
  return fillsSharedBuffer(symbols) ? viewLike(symbols, symbols.buffer) : sharedCopy(symbols);
}

export function sharedFloats(count: number): Float32Array {
  return new Float32Array(new SharedArrayBuffer(4 * count));
}
