import { BimacroError } from "../support/errors.js";
import { formatBytes, formatCount } from "../support/wording.js";

/**
 * What a compressed file may claim. A few bytes can honestly stand for a billion, so the size of the file tells
 * nothing. The limit is the caller's `maxLength`, or else the bytes of memory that are `free` at the moment.
 */
export type Allowance = { maxLength: number } | { free: () => number };

/** The columns of a scheme while their lists double, or beside the tables of a reader. */
const PHRASE_BYTES = 20;
/** For each byte of a layout of short headers, its runs and names. */
const LAYOUT_BYTES = 32;
/** Asking the machine what it has free takes longer than decoding this much. */
const ALWAYS_FREE = 2 ** 22;

/** Throws unless a text of this length is allowed, whose decoding takes `bytes` of memory. */
export function admitText(allowance: Allowance, length: number, bytes: number = length): void {
  admit(allowance, `a text of ${formatCount(length)} bytes`, length, bytes);
}

/** Throws unless `total` phrases are allowed, of which `fresh` have no memory yet. */
export function admitPhrases(allowance: Allowance, total: number, fresh: number = total): void {
  admit(allowance, `a scheme of ${formatCount(total)} phrases`, total, PHRASE_BYTES * fresh);
}

/** Throws unless the runs of a layout of this many bytes fit the memory. They are no more than the bytes of its text. */
export function admitLayout(allowance: Allowance, bytes: number): void {
  admit(allowance, `a layout of ${formatCount(bytes)} bytes`, 0, LAYOUT_BYTES * bytes);
}

/** Throws above a length that no allowance lifts. */
export function checkLongest(length: number, most: number): void {
  if (length > most) throw tooLarge(`a text of ${formatCount(length)} bytes, above the limit of ${formatCount(most)}`);
}

function admit(allowance: Allowance, claim: string, count: number, bytes: number): void {
  if ("maxLength" in allowance) {
    const { maxLength } = allowance;
    if (count > maxLength)
      throw tooLarge(`${claim}, above the limit of ${formatCount(maxLength)}; raise --max-length if you trust it`);
  } else if (bytes > ALWAYS_FREE) {
    const free = allowance.free();
    if (bytes > free)
      throw tooLarge(
        `${claim}, which needs about ${formatBytes(bytes)}, and ${formatBytes(free)} are available (--max-length overrides that)`,
      );
  }
}

function tooLarge(claim: string): BimacroError {
  return new BimacroError("TOO_LARGE", `the file claims ${claim}`);
}
