import type { Checkpoint } from "../engine/rounds/state.js";
import { littleEndian } from "../io/binary.js";
import type { Format } from "../io/versioned-json.js";
import { digestOf } from "../scheme/digest.js";

export const CHECKPOINT_FORMAT: Format = { format: "bimacro-checkpoint", version: 3 };

/** A line of JSON; the copies of the kernel, if there is one; the best scheme, that of the tokens if the chains are on some, and each chain's; and the SHA-256 of all that. */
export function encodeCheckpoint(
  { state: { best, level, trial, stay, ...state }, chains }: Checkpoint,
  sha256: string,
): Uint8Array[] {
  const schemes = [best, ...(trial ? [trial.best] : []), ...chains.map(({ scheme }) => scheme)];
  const { shape } = level;
  const tokens = trial?.level.kind === "tokens" ? trial.level : undefined;
  const header = {
    ...CHECKPOINT_FORMAT,
    sha256,
    model: best.model,
    // Version 3 requires `reviewed`, which nothing depends on.
    state: { ...state, level: { ...stay, reviewed: stay.began } },
    kernel: shape && { margin: shape.margin, long: shape.long, copies: shape.copies.starts.length },
    coarse: tokens && { rounds: tokens.coarseness, ranked: tokens.isRanked },
    sizes: schemes.map(({ size }) => size),
    chains: chains.map(({ random, cursors, yields }) => ({
      random: [...random],
      cursors: [...cursors],
      yields: [...yields],
    })),
  };
  const copies = shape ? [shape.copies.starts, shape.copies.ends, shape.copies.offsets] : [];
  const columns = [...copies, ...schemes.flatMap(({ starts, sources }) => [starts, sources])];
  const pieces = [Buffer.from(`${JSON.stringify(header)}\n`), ...columns.map(littleEndian)];
  return [...pieces, digestOf(pieces)];
}
