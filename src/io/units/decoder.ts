import { BimacroError } from "../../support/errors.js";
import type { Ranking } from "../../support/ranking.js";

/** Reads the symbols of one file, piece by piece. A symbol may reach over two pieces. */
export interface Decoder {
  /** Adds the symbols that end in this piece, until `into` has `most`. */
  read(piece: Uint8Array, into: Ranking, most: number): void;
  /** At the end of the file. */
  end(into: Ranking): void;
}

export function badSymbol(message: string): BimacroError {
  return new BimacroError("BAD_FORMAT", message);
}
