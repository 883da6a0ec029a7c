import type { Order } from "../api/parse.js";
import { toUtf8 } from "../io/encoding.js";
import { badFormat } from "../io/json-rows.js";
import { readBytes } from "../io/read.js";
import { parseScheme } from "../scheme/formats.js";
import { about } from "../support/errors.js";
import { IntList } from "../support/int-list.js";
import { requireMemory } from "../support/memory.js";
import { quote } from "../support/wording.js";

const MAX_ORDER_BYTES = 500_000_000;

/** Reads the file of `--order`: a scheme, or positions separated by white space or commas, in brackets or not. */
export async function readOrder(file: string): Promise<Order> {
  const bytes = await readBytes(file, MAX_ORDER_BYTES);
  return about(file, () => {
    // The file as a string, and the list of its positions while that doubles.
    requireMemory("reading this order", 2.5 * bytes.length);
    const text = toUtf8(bytes).toString();
    if (!/^[\s[]*([\d\]]|$)/.test(text)) return parseScheme(bytes, undefined, "a list of positions or a scheme");
    const positions = new IntList();
    for (const [word] of text.matchAll(/[^\s,[\]]+/g)) {
      if (!/^\d{1,9}$/.test(word)) throw badFormat(`${quote(word)} is not a position`);
      positions.push(Number(word));
    }
    return positions.view();
  });
}
