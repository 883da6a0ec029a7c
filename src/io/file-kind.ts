import { BimacroError } from "../support/errors.js";
import { toUtf8 } from "./encoding.js";
import { badFormat } from "./json-rows.js";
import { OUR_COMPRESSION, SNIFFED_BYTES, sniff } from "./sniff.js";

const PLAIN_TEXT = "plain text";
const BINARY_DATA = "binary data";
const OUR_FILES: Record<string, string> = {
  scheme: "a scheme file",
  tsv: "a scheme file",
  grammar: "a grammar",
  certificate: "a certificate",
  config: "a config",
};
/** Damaged JSON counts too, since the parser can best say what is wrong with it. */
const OPENS_LIKE_JSON = /^\s*(?:$|\{(?!\\)|\[\s*(?:$|[[\]{"\d-]))/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what no text file has
const BINARY = /[\x00-\x08\x0e-\x19]/;

interface Kind {
  name: string;
  /** Whether a person could have typed it. */
  isText: boolean;
  advice?: string;
}

/** Guesses from its first bytes what a file is, for the message about one that could not be read. */
function kindOf(bytes: Uint8Array): Kind {
  const wrapping = sniff(bytes);
  if (wrapping?.name === OUR_COMPRESSION) {
    const advice = "decompress --test checks it, decompress restores it, and extract reads from it";
    return { name: "a compressed file", isText: false, advice };
  }
  if (wrapping !== undefined && wrapping.name !== "UTF-16")
    return {
      name: `${wrapping.name} data`,
      isText: false,
      advice: wrapping.unpacker && `${wrapping.unpacker} unpacks it`,
    };
  const start = toUtf8(bytes.subarray(0, SNIFFED_BYTES)).toString();
  if (BINARY.test(start)) return { name: BINARY_DATA, isText: false };
  const ours = /(?:"format"\s*:\s*"|^# )bimacro-(scheme|tsv|grammar|certificate|config)\b/.exec(start);
  if (ours !== null) return { name: OUR_FILES[ours[1]], isText: true };
  return { name: OPENS_LIKE_JSON.test(start) ? "JSON" : PLAIN_TEXT, isText: true };
}

/** Such as "it is gzip data; gzip -dc unpacks it". */
export function describeFile(bytes: Uint8Array): string {
  const { name, advice } = kindOf(bytes);
  return bytes.length === 0 ? "it is empty" : `it is ${name}${advice ? `; ${advice}` : ""}`;
}

/** Runs the parser of a typed format. If that fails on a file that is no text at all, the error says what it is. */
export function readingAs<T>(wanted: string, bytes: Uint8Array, parse: () => T): T {
  return blamingKind(wanted, bytes, parse, ({ isText }) => !isText);
}

/** The same for a format in JSON, which plain text is not either. */
export function readingJsonAs<T>(wanted: string, bytes: Uint8Array, parse: () => T): T {
  return blamingKind(wanted, bytes, parse, ({ isText, name }) => !isText || name === PLAIN_TEXT);
}

/** The same for a binary format, where only a known start tells of another kind. */
export function readingBinaryAs<T>(wanted: string, bytes: Uint8Array, parse: () => T): T {
  return blamingKind(wanted, bytes, parse, ({ name }) => name !== BINARY_DATA && bytes.length > 0);
}

function blamingKind<T>(wanted: string, bytes: Uint8Array, parse: () => T, isOther: (kind: Kind) => boolean): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof BimacroError) || error.code !== "BAD_FORMAT" || !isOther(kindOf(bytes))) throw error;
    throw badFormat(`not ${wanted}: ${describeFile(bytes)}`);
  }
}
