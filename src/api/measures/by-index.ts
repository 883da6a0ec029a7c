import { unlessAborted, withCancellation } from "../../engine/threads/cancellation.js";
import { Crew } from "../../engine/threads/crew.js";
import { type Thread, withPool } from "../../engine/threads/pool.js";
import { mostDistinctPhrases } from "../../measure/lz78.js";
import { type AllMeasures, MEASURES, type MeasureName, takeMeasures } from "../../measure/measures.js";
import { alphabetSize } from "../../measure/substrings.js";
import { lexSize } from "../../parse/lex.js";
import { allocateIndex, type IndexBuffers, TextIndex } from "../../suffix/text-index.js";
import { requireMemory } from "../../support/memory.js";
import { reversedCopy, shareText } from "../../support/shared-memory.js";
import type { Symbols } from "../../support/symbols.js";
import type { Text } from "../../support/text.js";
import type { TimedOptions } from "../timed-options.js";
import { indexBytes, parseBytes, repairBytes, requireMore, THREAD_BYTES, threadsForIndex } from "../work-memory.js";

const WHAT = "measuring this text";
/** What the measures that are no parse hold: RePair's grammar, LZ78's table while it grows, and the stack that counts e. */
const OWN_BYTES: Partial<Record<MeasureName, (text: Symbols) => number>> = {
  repair: repairBytes,
  z78: (text) => 40 * mostDistinctPhrases(text.length, alphabetSize(text)),
  e: (text) => 8 * text.length,
};
/** What needs no index fills the time in which a thread cannot help to build one. */
const AT_LEISURE = -1;

type Part = "index" | "suffix array" | "text";

/** The measures that take no search. The text and its reverse are indexed one after the other. */
export async function measureByIndex(
  content: Text,
  names: MeasureName[],
  { threads: wanted, signal, memory }: TimedOptions,
): Promise<Partial<AllMeasures>> {
  const { length } = content.symbols;
  const count = threadsForIndex(length, wanted);
  const hasReverse = names.some((name) => MEASURES[name].isOfReverse);
  // Without threads nothing is freed on the way.
  const indices = count === 0 && hasReverse ? 2 : 1;
  const taken =
    indices * indexBytes(content, count === 0 ? "index" : partFor(names)) +
    (hasReverse ? content.symbols.byteLength : 0) +
    THREAD_BYTES * count;
  const working = workBytes(content.symbols, names, count || names.length);
  const requirePhrases = (index: TextIndex): void => requireMore(WHAT, working(lexSize(index)), taken, memory);
  requireMemory(WHAT, taken + working(0), memory);
  if (count === 0) return takeMeasures(content.symbols, names, requirePhrases);

  const text = shareText(content.symbols);
  const take = async (crew: Crew, buffers: IndexBuffers, name: MeasureName): Promise<Partial<AllMeasures>> =>
    crew.call(async (host) => {
      const found = await host.measure(buffers, name);
      await host.freeGarbage();
      return found;
    });
  const takeOn = async (threads: Thread[], isOfReverse: boolean): Promise<Partial<AllMeasures>[]> => {
    const own = names.filter(
      (name) => MEASURES[name].needs !== "text" && (MEASURES[name].isOfReverse ?? false) === isOfReverse,
    );
    if (own.length === 0) return [];
    const [crew, buffers] = [
      new Crew(threads),
      allocateIndex(isOfReverse ? reversedCopy(text) : text, content.alphabet),
    ];
    if (partFor(own) === "suffix array") await crew.sort(buffers);
    else {
      await crew.buildIndex(buffers);
      requirePhrases(new TextIndex(buffers));
    }
    return Promise.all(own.map((name) => take(crew, buffers, name)));
  };
  const takeIndexed = async (threads: Thread[]): Promise<Partial<AllMeasures>[]> => {
    // LZ-End takes longest, and so comes while the other threads have work that needs no index.
    const ofReverse = await takeOn(threads, true);
    if (hasReverse) new Crew(threads).collect();
    return [...ofReverse, ...(await takeOn(threads, false))];
  };
  const work = async (threads: Thread[]): Promise<Partial<AllMeasures>> => {
    // Its index is never filled, and so takes no memory.
    const bare = allocateIndex(text, content.alphabet);
    const unindexed = names.filter((name) => MEASURES[name].needs === "text");
    const found = await Promise.all([
      takeIndexed(threads),
      ...unindexed.map((name) => take(new Crew(threads, AT_LEISURE), bare, name)),
    ]);
    return Object.assign({}, ...found.flat());
  };
  return withPool(count, (threads) =>
    withCancellation(Number.POSITIVE_INFINITY, signal, (cancellation) => unlessAborted(work(threads), cancellation)),
  );
}

function partFor(names: MeasureName[]): Part {
  return (
    (["index", "suffix array"] as const).find((part) => names.some((name) => MEASURES[name].needs === part)) ?? "text"
  );
}

/** The memory beside the index, by the size of a parse, if the `most` largest measures are taken at once. */
function workBytes(text: Symbols, names: MeasureName[], most: number): (size: number) => number {
  const { length } = text;
  const bytesOf = (name: MeasureName): ((size: number) => number) => {
    const { parse } = MEASURES[name];
    if (parse !== undefined) return (size) => parseBytes(parse, length, size);
    const bytes = OWN_BYTES[name]?.(text) ?? 0;
    return () => bytes;
  };
  const each = names.map(bytesOf);
  return (size) =>
    each
      .map((bytesAt) => bytesAt(size))
      .sort((a, b) => b - a)
      .slice(0, most)
      .reduce((sum, bytes) => sum + bytes, 0);
}
