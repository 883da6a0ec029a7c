import { unlessAborted, withCancellation } from "../engine/cancellation.js";
import { IndexedText } from "../engine/indexed-text.js";
import { INDEX_BYTES, requireMemory } from "../engine/memory.js";
import { type Thread, threadsOrCores, withPool } from "../engine/pool.js";
import { THREADS_OPTION } from "../engine/settings.js";
import { type Input, namedText } from "../io/input.js";
import { MEASURES, type MeasureName, type Measures, takeMeasure } from "../measure/measures.js";
import { buildIndex } from "../suffix/build.js";
import { type OptionTable, readOptions, SIGNAL_OPTION } from "../support/options.js";
import { MEASURE_NAMES, ONLY_OPTION, REVERSE_OPTION } from "./analysis-options.js";
import { PARSE_BYTES } from "./parse.js";

export interface MeasureOptions {
  /** The work of the others is skipped. `length` is always given. */
  only?: MeasureName[];
  reverse?: boolean;
  threads?: number;
  signal?: AbortSignal;
}

const MEASURE_OPTIONS: OptionTable<MeasureOptions> = {
  only: ONLY_OPTION,
  reverse: REVERSE_OPTION,
  threads: THREADS_OPTION,
  signal: SIGNAL_OPTION,
};
/** Below this, starting threads would take longer than the work. */
const SHORTEST_POOLED = 1 << 18;

/** Measures of repetitiveness. */
export function measure(input: Input, options?: MeasureOptions & { only?: undefined }): Promise<Measures>;
export function measure(input: Input, options: MeasureOptions): Promise<Partial<Measures>>;
export async function measure(input: Input, options: MeasureOptions = {}): Promise<Partial<Measures>> {
  const { only = MEASURE_NAMES, reverse, threads: wanted, signal } = readOptions(MEASURE_OPTIONS, options);
  const names = MEASURE_NAMES.filter((name) => name === "length" || only.includes(name));
  const { bytes: given } = namedText(input);
  const bytes = reverse ? reversed(given) : given;
  if (bytes.length < SHORTEST_POOLED) {
    const index = buildIndex(bytes);
    return Object.assign({}, ...names.map((name) => takeMeasure(index, name)));
  }
  const needs = new Set(names.map((name) => MEASURES[name].needs));
  const parsing = names.includes("lcpcomp") || names.includes("lzrr") ? PARSE_BYTES + 4 : 0;
  requireMemory(
    "measuring this text",
    (needs.has("index") ? INDEX_BYTES + parsing : needs.has("suffix array") ? 6 : 1) * bytes.length,
  );
  const text = new IndexedText(bytes);
  const work = async (threads: Thread[]): Promise<Partial<Measures>> => {
    if (needs.has("index")) await text.build(threads);
    else if (needs.has("suffix array")) await text.sort(threads[0]);
    const taken: Partial<Measures>[] = [];
    const queue = names.entries();
    const serve = async (thread: Thread): Promise<void> => {
      for (const [at, name] of queue) taken[at] = await thread.call((host) => host.measure(text.buffers, name));
    };
    await Promise.all(threads.map(serve));
    return Object.assign({}, ...taken);
  };
  return withPool(Math.min(threadsOrCores(wanted), 4), (threads) =>
    withCancellation(Number.POSITIVE_INFINITY, signal, (cancellation) => unlessAborted(work(threads), cancellation)),
  );
}

function reversed(bytes: Uint8Array): Uint8Array {
  const copy = new Uint8Array(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return copy.reverse();
}
