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

export function reversedCopy(symbols: Symbols): Symbols {
  return sharedCopy(symbols).reverse();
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

/**
 * glibc keeps freed blocks of up to 32 MiB for the thread that made them, and gives only larger ones back to the system.
 * So large arrays that die long before the process does ask for more than that, and never touch the rest.
 */
const RETURNED = { from: 2 ** 20, bytes: 2 ** 25 + 2 ** 12 };

/** It may be longer than was asked for. */
export function transientBuffer(bytes: number): SharedArrayBuffer {
  const isPadded = process.platform === "linux" && bytes >= RETURNED.from;
  return new SharedArrayBuffer(isPadded ? Math.max(bytes, RETURNED.bytes) : bytes);
}

/** Like `sharedIntegers`, for the work of one phase: the system gets the memory back once they are collected. */
export function transientIntegers(count: number): Int32Array {
  return new Int32Array(transientBuffer(4 * count), 0, count);
}

export function transientFloats(count: number): Float32Array {
  return new Float32Array(transientBuffer(4 * count), 0, count);
}
