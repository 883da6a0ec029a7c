import { endianness } from "node:os";

/** The bytes of the integers as files store them, whatever the byte order of the machine. */
export function littleEndian(values: Int32Array): Uint8Array {
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  return endianness() === "LE" ? bytes : Buffer.from(bytes).swap32();
}

/** A copy, since the bytes need not be aligned. Their number must be a multiple of four. */
export function fromLittleEndian(bytes: Uint8Array): Int32Array {
  const values = new Int32Array(bytes.length / 4);
  const copy = Buffer.from(values.buffer);
  copy.set(bytes);
  if (endianness() === "BE") copy.swap32();
  return values;
}
