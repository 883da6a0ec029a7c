import { createHash } from "node:crypto";
import type { Checkpoint } from "../engine/state.js";
import { littleEndian } from "../io/binary.js";
import type { Format } from "../io/versioned-json.js";

export const CHECKPOINT_FORMAT: Format = { format: "bimacro-checkpoint", version: 1 };

/** A line of JSON; the starts and sources of the best scheme and of each chain's; and the SHA-256 of all that. */
export function encodeCheckpoint({ state: { best, ...state }, chains }: Checkpoint, sha256: string): Uint8Array[] {
  const schemes = [best, ...chains.map(({ scheme }) => scheme)];
  const header = {
    ...CHECKPOINT_FORMAT,
    sha256,
    model: best.model,
    state,
    sizes: schemes.map(({ size }) => size),
    chains: chains.map(({ random, cursors }) => ({ random: [...random], cursors: [...cursors] })),
  };
  const columns = schemes.flatMap(({ starts, sources }) => [starts, sources]);
  const pieces = [Buffer.from(`${JSON.stringify(header)}\n`), ...columns.map(littleEndian)];
  const hash = createHash("sha256");
  for (const piece of pieces) hash.update(piece);
  return [...pieces, hash.digest()];
}
