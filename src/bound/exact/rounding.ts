import type { Model, Scheme } from "../../scheme/scheme.js";
import { NO_SOURCE, schemeOf, tailOf } from "../../scheme/scheme.js";
import type { Random } from "../../support/random.js";
import type { Symbols } from "../../support/symbols.js";
import type { ValuedPhrase } from "./separation.js";

/**
 * A parse drawn from a solution of the linear program, each phrase as often as its value says. It has no sources, and
 * may have cycles, but it is about as small as the bound. Undefined if the solution's noise leaves it no way on.
 */
export function drawParse(text: Symbols, model: Model, phrases: ValuedPhrase[], random: Random): Scheme | undefined {
  const end = text.length + tailOf(model);
  const byStart = new Map<number, ValuedPhrase[]>([[end, []]]);
  for (const phrase of phrases.toSorted((a, b) => b.start - a.start)) {
    if (byStart.has(phrase.end)) byStart.set(phrase.start, [...(byStart.get(phrase.start) ?? []), phrase]);
  }
  if (!byStart.has(0)) return undefined;
  const starts = [0];
  for (let at = 0; at < end; starts.push(at)) {
    const choices = byStart.get(at) as ValuedPhrase[];
    let left = random.unit() * choices.reduce((sum, { value }) => sum + value, 0);
    let drawn = 0;
    for (; drawn + 1 < choices.length && left > choices[drawn].value; drawn++) left -= choices[drawn].value;
    at = choices[drawn].end;
  }
  return schemeOf(text, model, Int32Array.from(starts), new Int32Array(starts.length - 1).fill(NO_SOURCE));
}

/** Full slack for every position at which the solution has no boundary. */
export function slackOutside(phrases: ValuedPhrase[], length: number): Uint8Array {
  const slack = new Uint8Array(length + 1).fill(255);
  for (const { start } of phrases) slack[start] = 0;
  return slack;
}
