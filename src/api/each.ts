import { checkSettings } from "../engine/plan/check-settings.js";
import { DEFAULT_SECONDS, MODEL_OPTION, SETTINGS, SOLVE_SECONDS } from "../engine/plan/settings.js";
import type { SearchResult } from "../engine/result.js";
import { hashedText } from "../engine/text/hashed-text.js";
import type { Cancellation } from "../engine/threads/cancellation.js";
import { unlessInterrupted, withCancellation } from "../engine/threads/cancellation.js";
import { now } from "../engine/threads/clock.js";
import type { Thread } from "../engine/threads/pool.js";
import { threadsOrCores, withPool } from "../engine/threads/pool.js";
import type { ExactTask } from "../engine/worker/exact-search.js";
import type { Input, UnitText } from "../io/input.js";
import { namedText } from "../io/input.js";
import type { AllMeasures } from "../measure/measures.js";
import type { SchemeInput } from "../scheme/given.js";
import { about } from "../support/errors.js";
import { processMemoryLimit, requireMemory } from "../support/memory.js";
import type { OptionTable } from "../support/options.js";
import { badOption, callback, checked, expected, readOptions } from "../support/options.js";
import { plural } from "../support/wording.js";
import { LocalRunner } from "../sweep/local-runner.js";
import type { SharedWork } from "../sweep/share-time.js";
import { shareTime } from "../sweep/share-time.js";
import { namesOf, ONLY_OPTION } from "./analysis-options.js";
import type { BoundOptions, BoundResult } from "./bound.js";
import { BOUND_OPTIONS, bound, boundResultOf } from "./bound.js";
import type { MeasureOptions, MeasureResult } from "./measure.js";
import { measure } from "./measure.js";
import {
  type Intervals,
  isOpen,
  SEARCHES,
  type Searches,
  searchIntervals,
  withIntervals,
} from "./measures/intervals.js";
import { GIVEN_SETTINGS, type GivenSettings, SCHEME_OPTION, type WithStart } from "./scheme-options.js";
import type { SolveResult } from "./solve.js";
import { betterOf, checkedStart, type SolveOptions, solve, solveResultOf } from "./solve.js";
import type { TimedOptions } from "./timed-options.js";
import { TIMED_OPTIONS } from "./timed-options.js";

/** These functions work on many texts at once, on one pool of threads. A text that was not begun by the end of the time, or before an abort, has no result. */

export interface EachOptions extends TimedOptions {
  /** Seconds for all texts together. Without it, each text gets the time that it would get alone. */
  time?: number;
  onProgress?: (event: { done: number; total: number }) => void;
}

const EACH_OPTIONS: OptionTable<EachOptions> = { ...TIMED_OPTIONS, onProgress: callback() };
/** Up to this length a text is done on one thread of the pool. A longer one is worth threads of its own. */
const LONGEST_ALONE = 5000;
/** A thread with the garbage of many short texts, and the measures of one text. */
const [BUSY_THREAD_BYTES, RESULT_BYTES] = [36 * 2 ** 20, 1000];

interface SolveEachOptions extends EachOptions, Pick<SolveOptions, "model" | "seed"> {
  /** A scheme to start from for each text that has one. */
  starts?: (SchemeInput | undefined)[];
}

const SOLVE_EACH_OPTIONS: OptionTable<SolveEachOptions> = {
  ...EACH_OPTIONS,
  model: MODEL_OPTION,
  seed: SETTINGS.seed,
  starts: checked("a list of schemes", Array.isArray),
};

interface Measured {
  measures: Partial<AllMeasures>;
  intervals: Intervals;
}

export async function solveEach(inputs: Input[], given: SolveEachOptions = {}): Promise<(SolveResult | undefined)[]> {
  const { model = "classic", seed, starts = [], ...options } = readOptions(SOLVE_EACH_OPTIONS, given);
  const { count } = sharedWorkOf(inputs, options);
  if (starts.length > count) throw badOption(`there are ${starts.length} starts for ${plural(count, "text")}`);
  const checkedStarts = starts.map((start, at) =>
    about(
      `text ${at + 1}`,
      () => start && checkedStart(namedText(inputs[at]), model, SCHEME_OPTION.read(start, "start")),
    ),
  );
  return onPool<SolveResult>(inputs, options, isOpen, async (turn, earlier) => {
    const result = await solveIn(turn, { model, seed, start: earlier?.scheme ?? checkedStarts[turn.place] });
    return earlier === undefined ? result : betterOf(earlier, result);
  });
}

export async function boundEach(
  inputs: Input[],
  given: EachOptions & BoundOptions = {},
): Promise<(BoundResult | undefined)[]> {
  const {
    model = "classic",
    kernel,
    ...options
  } = readOptions<typeof given>({ ...EACH_OPTIONS, ...BOUND_OPTIONS }, given);
  const attempt = async (turn: Turn, earlier?: [BoundResult, boolean]): Promise<[BoundResult, isTight: boolean]> => {
    const solved =
      turn.text.symbols.length > LONGEST_ALONE ? undefined : await solveIn(turn, { model }, DEFAULT_SECONDS);
    const result = solved
      ? boundResultOf(solved.certificate, solved.seconds)
      : await bound(turn.text, { ...turn.limits, model, kernel });
    return [earlier && earlier[0].lowerBound > result.lowerBound ? earlier[0] : result, solved?.optimal === true];
  };
  return (await onPool(inputs, options, ([, isTight]) => !isTight, attempt)).map((each) => each?.[0]);
}

export async function measureEach(
  inputs: Input[],
  given: EachOptions & Pick<MeasureOptions, "only"> = {},
): Promise<(MeasureResult | undefined)[]> {
  const { only, ...options } = readOptions<typeof given>({ ...EACH_OPTIONS, only: ONLY_OPTION }, given);
  const [names, searched] = namesOf(only);
  const { count } = sharedWorkOf(inputs, options);
  const poolBytes = BUSY_THREAD_BYTES * Math.min(threadsOrCores(options.threads), count);
  requireMemory(`measuring ${plural(count, "text")}`, poolBytes + RESULT_BYTES * count, options.memory);
  let previous: Promise<unknown> = Promise.resolve();
  // Under a limit long texts take turns, since two that ask at once would both be told of the same free memory.
  const measureLong = (text: UnitText, limits: TimedOptions): Promise<MeasureResult> => {
    const result = previous.then(() => measure(text, { ...limits, only: names }));
    if (processMemoryLimit() !== undefined) previous = result;
    return result;
  };
  const attempt = async (turn: Turn, earlier?: Measured): Promise<Measured> => {
    const { text, thread, limits } = turn;
    const measures =
      earlier?.measures ??
      (await (text.symbols.length > LONGEST_ALONE
        ? measureLong(text, limits)
        : thread.call((host) => host.takeMeasures(text.symbols, names))));
    const searches: Searches = { ...SEARCHES, b: (_, own) => solveIn({ ...turn, limits: own }, { model: "classic" }) };
    return { measures, intervals: await searchIntervals(text, searched, limits, searches, earlier?.intervals) };
  };
  // The time is for the searches alone.
  const time = searched.length > 0 ? options.time : undefined;
  const results = await onPool(
    inputs,
    { ...options, time },
    ({ intervals }) => Object.values(intervals).some(isOpen),
    attempt,
  );
  return results.map((each) => each && withIntervals(each.measures, each.intervals));
}

export async function searchEach(
  inputs: Input[],
  given: EachOptions & GivenSettings = {},
): Promise<(SearchResult | undefined)[]> {
  const options = readOptions<WithStart<typeof given>>({ ...GIVEN_SETTINGS, ...EACH_OPTIONS }, given);
  const { threads, memory, signal = new AbortController().signal, elapsed, onProgress, ...settings } = options;
  const shared = sharedWorkOf(inputs, options);
  const texts = inputs.map(hashedText);
  for (const text of texts) checkSettings(text, settings);
  const runner = new LocalRunner(threadsOrCores(threads), texts.length, memory);
  const attempt = async (id: number, time: number | undefined): Promise<SearchResult> => {
    const { summary, scheme } = await runner.run({ id, text: texts[id], settings: { ...settings, time } }, signal);
    return { ...summary, scheme };
  };
  try {
    const workers = Array.from({ length: runner.slots });
    return await shareTime({
      ...shared,
      workers,
      attempt: (id, _, time) => unlessInterrupted(attempt(id, time)),
      isOpen: () => false,
    });
  } finally {
    await runner.close();
  }
}

/** One text's turn on a thread. */
interface Turn {
  /** Among the inputs. */
  place: number;
  text: UnitText;
  thread: Thread;
  cancellation: Cancellation;
  /** For a text that is worked on by itself. */
  limits: TimedOptions;
}

async function solveIn(
  { text, thread, cancellation, limits }: Turn,
  task: ExactTask,
  defaultTime: number = SOLVE_SECONDS,
): Promise<SolveResult> {
  const [began, time] = [now(), limits.time ?? defaultTime];
  if (text.symbols.length > LONGEST_ALONE) return solve(text, { ...limits, ...task, time });
  return solveResultOf(
    await thread.call((host) => host.exact.solveAlone(text, task, time, cancellation)),
    now() - began,
  );
}

function onPool<Result>(
  inputs: Input[],
  options: EachOptions,
  isOpen: (result: Result) => boolean,
  attempt: (turn: Turn, earlier?: Result) => Promise<Result>,
): Promise<(Result | undefined)[]> {
  const { signal, memory } = options;
  const shared = sharedWorkOf(inputs, options);
  const texts = inputs.map(namedText);
  const cores = threadsOrCores(options.threads);
  const size = Math.max(1, Math.min(cores, texts.length));
  return withPool(size, (workers) =>
    withCancellation(Number.POSITIVE_INFINITY, signal, (cancellation) =>
      shareTime<Thread, Result>({
        ...shared,
        workers,
        isOpen,
        attempt: (text, thread, time, earlier) => {
          const limits = { time, threads: Math.floor(cores / size), memory, signal };
          return unlessInterrupted(attempt({ place: text, text: texts[text], thread, cancellation, limits }, earlier));
        },
      }),
    ),
  );
}

function sharedWorkOf(
  inputs: Input[],
  { time, elapsed = 0, signal, onProgress }: EachOptions,
): Omit<SharedWork<never, never>, "workers" | "attempt" | "isOpen"> {
  if (!Array.isArray(inputs)) throw expected("the inputs", "a list of texts", inputs);
  const total = inputs.length;
  return {
    count: total,
    deadline: time && now() - elapsed + time,
    signal,
    onProgress: (done) => onProgress?.({ done, total }),
  };
}
