import { isUtf8 } from "node:buffer";
import { badOption } from "../../support/options.js";
import { alternatives, nearestOf, quote } from "../../support/wording.js";

export interface FastaRecord {
  /** The first word of its header. */
  readonly name: string;
  /** Its bases. */
  readonly length: number;
}

const [UNKNOWN, AMBIGUOUS] = [-1, -2];
const SUGGESTIONS = 3;

/** Finds records by their names. A name is given as its bytes, each as one character, since a header need not be UTF-8. */
export class RecordNames {
  readonly names: string[];
  private readonly numbers = new Map<string, number>();

  constructor(names: string[]) {
    this.names = names;
    for (let record = 0; record < names.length; record++)
      this.numbers.set(names[record], this.numbers.has(names[record]) ? AMBIGUOUS : record);
  }

  has(name: string): boolean {
    return this.numbers.has(name);
  }

  /** Throws unless just one record has this name. */
  numberOf(name: string): number {
    const number = this.numbers.get(name) ?? UNKNOWN;
    if (number >= 0) return number;
    if (number === AMBIGUOUS) {
      const [first, last] = [this.names.indexOf(name), this.names.lastIndexOf(name)];
      throw badOption(`the name ${shownName(name)} is ambiguous: records ${first + 1} and ${last + 1} both have it`);
    }
    const near = nearestOf(name, [...this.numbers.keys()], SUGGESTIONS).map(shownName);
    throw badOption(`no record is named ${shownName(name)}; did you mean ${alternatives(near)}?`);
  }
}

/** The bytes of a string, each as one character. */
export function asBytes(text: string): string {
  return Buffer.from(text).toString("latin1");
}

/** Such bytes as the string that they spell in UTF-8, or as they are if they spell none. */
export function asText(bytes: string): string {
  const buffer = Buffer.from(bytes, "latin1");
  return isUtf8(buffer) ? buffer.toString() : bytes;
}

export function shownName(name: string): string {
  return quote(asText(name));
}
