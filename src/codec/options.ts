import { byteSize, expected, type OptionSpec, oneOf, type Reader } from "../support/options.js";

/** The order of these is part of the container's format. */
export const STATIC_CODES = ["fixed", "gamma", "delta", "fibonacci", "vbyte", "nibble", "rice"] as const;
export type StaticCodeName = (typeof STATIC_CODES)[number];

/** The adaptive form; one static code; or one for the distances and one for the lengths, as in "delta,gamma". */
export type Code = "adaptive" | StaticCodeName | `${StaticCodeName},${StaticCodeName}`;

const BIT_PARSES = ["fixed", "rightmost", "optimal", "anneal"] as const;
export type BitParse = (typeof BIT_PARSES)[number];

const readCode: Reader<Code> = (value, name) => {
  const names = String(value).split(",");
  if (names.length > 2) throw expected(name, "one code, or two with a comma between them", value);
  return names
    .map((each) => oneOf(names.length === 1 ? ["adaptive", ...STATIC_CODES] : STATIC_CODES)(each, name))
    .join(",") as Code;
};

export const CODE_OPTION: OptionSpec<Code> = {
  value: "NAME",
  read: readCode,
  help: `adaptive, ${STATIC_CODES.join(", ")}; or DISTANCES,LENGTHS`,
  otherwise: "adaptive; fixed with --parse fixed",
};

export const BIT_PARSE_OPTION: OptionSpec<BitParse> = {
  value: "NAME",
  read: oneOf(BIT_PARSES),
  help: BIT_PARSES.join(", "),
  otherwise: "optimal",
};

export const WINDOW_OPTION: OptionSpec<number> = {
  value: "N",
  read: byteSize(1),
  help: "the largest distance of a copy, such as 32768 or 4M",
  otherwise: "none",
};

export const MAX_LENGTH_OPTION: OptionSpec<number> = {
  value: "SIZE",
  read: byteSize(0),
  help: "refuse a file that claims a longer text",
  otherwise: "what fits the free memory",
};
