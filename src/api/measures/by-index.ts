import { unlessAborted, withCancellation } from "../../engine/threads/cancellation.js";
import { Crew } from "../../engine/threads/crew.js";
import { type Thread, withPool } from "../../engine/threads/pool.js";
import { mostDistinctPhrases } from "../../measure/lz78.js";
import { type AllMeasures, MEASURES, type MeasureName, takeMeasures } from "../../measure/measures.js";
import { alphabetSize } from "../../measure/substrings.js";
import { lexSize } from "../../parse/lex.js";
import { allocateIndex, type IndexBuffers, TextIndex } from "../../suffix/text-index.js";
import { freeGarbage, requireMemory } from "../../support/memory.js";
import { reversedCopy, shareText } from "../../support/shared-memory.js";
import type { Symbols } from "../../support/symbols.js";
import type { Text } from "../../support/text.js";
import type { TimedOptions } from "../timed-options.js";
import { indexBytes, parseBytes, repairBytes, requireMore, THREAD_BYTES, threadsForIndex } from "../work-memory.js";

const WHAT = "measuring this text";
/** For a phrase of LZ78, while the table of them grows; and for a symbol, the stack that counts e. */
const [TRIE_BYTES, STACK_BYTES] = [40, 8];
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
      await host.collectGarbage();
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
    const forward = await takeOn(threads, false);
    if (!hasReverse) return forward;
    freeGarbage();
    await Promise.all(threads.map((thread) => thread.call((host) => host.freeGarbage())));
    return [...forward, ...(await takeOn(threads, true))];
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
  const bytesOf = (name: MeasureName, size: number): number => {
    const { parse } = MEASURES[name];
    if (name === "repair") return repairBytes(text);
    if (name === "z78") return TRIE_BYTES * mostDistinctPhrases(length, alphabetSize(text));
    if (name === "e") return STACK_BYTES * length;
    return parse === undefined ? 0 : parseBytes(parse, length, size);
  };
  return (size) =>
    names
      .map((name) => bytesOf(name, size))
      .sort((a, b) => b - a)
      .slice(0, most)
      .reduce((sum, bytes) => sum + bytes, 0);
}
