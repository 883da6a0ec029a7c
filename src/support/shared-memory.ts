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

/** The text itself if it fills a shared buffer, or else a shared copy. */
export function shareText(text: Uint8Array): Uint8Array {
  const isShared = isSharedArrayBuffer(text.buffer) && text.length === text.buffer.byteLength;
  const shared = new Uint8Array(isShared ? text.buffer : new SharedArrayBuffer(text.length));
  if (!isShared) shared.set(text);
  return shared;
}
