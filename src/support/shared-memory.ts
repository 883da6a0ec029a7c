import { isSharedArrayBuffer } from "node:util/types";

/** Zeroed integers that posting to a thread shares and does not copy. Pages that are never touched cost nothing. */
export function sharedIntegers(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * count));
}

export function sharedCopy(values: Int32Array): Int32Array {
  const copy = sharedIntegers(values.length);
  copy.set(values);
  return copy;
}

export function fillsSharedBuffer(text: Uint8Array): boolean {
  return isSharedArrayBuffer(text.buffer) && text.length === text.buffer.byteLength;
}

/** The text itself if it fills a shared buffer, or else a shared copy. */
export function shareText(text: Uint8Array): Uint8Array {
  if (fillsSharedBuffer(text)) return new Uint8Array(text.buffer);
  const shared = new Uint8Array(new SharedArrayBuffer(text.length));
  shared.set(text);
  return shared;
}

export function sharedFloats(count: number): Float32Array {
  return new Float32Array(new SharedArrayBuffer(4 * count));
}
