import { about } from "../../support/errors.js";
import { Ranking } from "../../support/ranking.js";
import { checkWideLength, type Text } from "../../support/text.js";
import type { WideUnit } from "../../support/units.js";
import { ByteStream } from "../byte-stream.js";
import { toUtf8, utf16Order } from "../encoding.js";
import { NUMPY, SNIFFED_BYTES, sniff, takenAsItIs } from "../sniff.js";
import { CharacterDecoder } from "./characters.js";
import { DecimalDecoder } from "./decimals.js";
import { badSymbol, type Decoder } from "./decoder.js";
import { INTEGERS, IntegerDecoder } from "./integers.js";

const NO_LIMIT = Number.POSITIVE_INFINITY;

function decoderOf(unit: WideUnit, line?: number): Decoder {
  if (unit === "number") return new DecimalDecoder(line);
  return unit === "char" ? new CharacterDecoder(line) : new IntegerDecoder(unit);
}

interface Decoding {
  unit: WideUnit;
  /** The most symbols that are wanted. What follows them is not looked at. */
  prefix?: number;
  onWarning?: (message: string) => void;
}

/** Adds the symbols of a file, as its pieces come. */
export async function decodeStream(
  pieces: AsyncIterable<Uint8Array>,
  name: string,
  into: Ranking,
  { unit, prefix = NO_LIMIT, onWarning }: Decoding,
): Promise<void> {
  const stream = new ByteStream(pieces);
  const start = await stream.peek(SNIFFED_BYTES);
  checkWrapping(start, name, unit, onWarning);
  const order = unit === "number" ? utf16Order(start) : undefined;
  const utf16 = order && new TextDecoder(order);
  const decoder = decoderOf(unit);
  for await (const piece of stream) {
    about(name, () => decoder.read(utf16 ? Buffer.from(utf16.decode(piece, { stream: true })) : piece, into, prefix));
    checkWideLength(into.length, unit);
    if (into.length >= prefix) return;
  }
  about(name, () => decoder.end(into));
}

/** The text that these bytes hold, each part read like a file of its own. They are all of a file, or else its `line`. */
export function decodeBytes(parts: Uint8Array[], name: string, decoding: Decoding & { line?: number }): Text {
  const { unit, prefix = NO_LIMIT, onWarning, line } = decoding;
  const ranking = new Ranking();
  for (const bytes of parts) {
    if (line === undefined) checkWrapping(bytes, name, unit, onWarning);
    const decoder = decoderOf(unit, line);
    about(name, () => {
      decoder.read(unit === "number" && line === undefined ? toUtf8(bytes) : bytes, ranking, prefix);
      if (ranking.length < prefix) decoder.end(ranking);
    });
  }
  checkWideLength(ranking.length, unit);
  return { ...ranking.finish(), unit };
}

/** Any bytes are integers, so those get only a warning, except in a NumPy file, whose header they would take in. */
function checkWrapping(start: Uint8Array, name: string, unit: WideUnit, onWarning: Decoding["onWarning"]): void {
  const wrapping = sniff(start);
  if (wrapping === undefined || (wrapping.name === "UTF-16" && unit !== "char")) return;
  const isReadable = unit in INTEGERS ? wrapping.name !== NUMPY : unit === "char" && /^FAST/.test(wrapping.name);
  if (!isReadable) throw badSymbol(`${name} is ${wrapping.name} data, and not in the unit ${unit}; ${wrapping.advice}`);
  onWarning?.(takenAsItIs(name, wrapping));
}
