import { isSharedArrayBuffer, isUint8Array } from "node:util/types";
import type { Symbols } from "./symbols.js";

/** Zeroed integers that posting to a thread shares and does not copy. Pages that are never touched cost nothing. */
export function sharedIntegers(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * count));
}

export function sharedCopy(values: Int32Array): Int32Array {
  const copy = sharedIntegers(values.length);
  copy.set(values);
  return copy;
}

export function fillsSharedBuffer(symbols: Symbols | Uint32Array): boolean {
  return isSharedArrayBuffer(symbols.buffer) && symbols.byteLength === symbols.buffer.byteLength;
}

/** The same memory if the symbols fill a shared buffer, or else a shared copy. */
export function shareText<Kind extends Symbols | Uint32Array>(symbols: Kind): Kind {
  // A Buffer has a constructor and a `slice` of its own.
  const kind = isUint8Array(symbols) ? Uint8Array : symbols.constructor;
  const viewOf = (buffer: ArrayBufferLike): Kind => new (kind as new (buffer: ArrayBufferLike) => Kind)(buffer);
  if (fillsSharedBuffer(symbols)) return viewOf(symbols.buffer);
  const shared = viewOf(new SharedArrayBuffer(symbols.byteLength));
  shared.set(symbols);
  return shared;
}

export function sharedFloats(count: number): Float32Array {
  return new Float32Array(new SharedArrayBuffer(4 * count));
}
