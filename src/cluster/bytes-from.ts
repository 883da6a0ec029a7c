/** The pieces in a row, in a buffer that holds nothing else. */
export function bytesFrom(pieces: Iterable<string | Uint8Array>): Uint8Array<ArrayBuffer> {
  const joined = Buffer.concat([...pieces].map((piece) => (typeof piece === "string" ? Buffer.from(piece) : piece)));
  return joined.length === joined.buffer.byteLength ? joined : new Uint8Array(joined);
}
