import type { Evidence } from "../../bound/certificate.js";
import type { ProblemSize } from "../../bound/hitting-set/census.js";
import type { Team } from "../../bound/hitting-set/jobs.js";
import type { PositionSet } from "../../bound/hitting-set/position-set.js";
import { Problem } from "../../bound/hitting-set/problem.js";
import type { Solution } from "../../bound/hitting-set/warm-start.js";
import type { Model, Scheme } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { BimacroError } from "../../support/errors.js";
import { Stopped } from "../../support/stop.js";
import { formatBytes, formatSeconds, plural } from "../../support/wording.js";
import { Kernel } from "../levels/kernel.js";
import { indexBytes, SECONDS } from "../plan/costs.js";
import {
  checkSeconds,
  firstShare,
  type Ground,
  indexingSeconds,
  leastMeans,
  type Means,
  mostFrequent,
  nextStage,
  nominalCost,
  type Stage,
  type StageCost,
  type StageRecord,
  secondsFor,
  sizeAt,
  stageBytes,
} from "../plan/proof-stages.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import type { IndexedText } from "../text/indexed-text.js";
import { type Cancellation, unlessCancelled } from "../threads/cancellation.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import { Meter } from "./meter.js";
import { teamOf } from "./team.js";

/** How long a check that is nearly done gets after the cancellation. */
export const PROOF_GRACE_SECONDS = 0.3;
/** A collection takes some milliseconds on each thread, which only the problems of a long ground are worth. */
const SHORTEST_COLLECTED = 2 ** 20;

export interface HittingSetTask extends Means {
  text: IndexedText;
  threads: Thread[];
  model: Model;
  /** Where it begins, with the index if that is built; and where it may go on to. */
  first: Ground & { index?: IndexBuffers };
  grounds: Ground[];
  /** A bound that is known already. */
  estimate: number;
  /** A small scheme of the text, by which most rows can be left out. The bound then depends on it. */
  guide?: Scheme;
  /** Whether to count work in place of watching the clock, which is reproducible on one thread. */
  isCounted: boolean;
  cancellation: Cancellation;
  /** Beside a search: the size of its best scheme, and the phrases that its chains would save with a second of the proof's. */
  rival?(): { size: number; rate: number };
  /** Seconds to leave free, for each row. */
  closingPerRow?: number;
  onProof?(proof: Evidence): void;
}

export interface HittingSetOutcome {
  proof: Evidence | undefined;
  /** If there is none above the estimate for lack of time or memory: why, and what would help. */
  shortfall: string | undefined;
}

/** The hitting-set bound, which grows with its time. It returns soon after the cancellation, with the last bound that was checked. */
export async function proveByHittingSets(task: HittingSetTask): Promise<HittingSetOutcome> {
  const proof = new GrowingProof(task);
  const running = proof.run().catch((error: unknown) => {
    if (error instanceof BimacroError && error.code === "OUT_OF_MEMORY") proof.lack = "memory";
    else if (!(error instanceof Stopped)) throw error;
  });
  await unlessCancelled(running, task.cancellation, PROOF_GRACE_SECONDS);
  return proof.outcome;
}

/** Goes from stage to stage, each from the weights of the one before. */
class GrowingProof {
  private readonly task: HittingSetTask;
  private readonly team: Team;
  private readonly meter: Meter;
  private best: Evidence | undefined;
  /** The greatest sum of weights so far. */
  private value = 0;
  /** The index of the present stage. */
  private indexed: { ground: Ground; index: IndexBuffers; census: ProblemSize[]; guide?: PositionSet } | undefined;
  /** What has ended the work, or would if it ended now. */
  lack: "rows" | "time" | "memory" = "time";
  private wanted: Means;

  constructor(task: HittingSetTask) {
    this.task = task;
    const deadline = task.cancellation.deadline + PROOF_GRACE_SECONDS;
    this.team = teamOf(task.threads, { ...task.cancellation, deadline }, task.first.length >= SHORTEST_COLLECTED);
    this.meter = new Meter(task);
    this.wanted = leastMeans(task.first);
  }

  get outcome(): HittingSetOutcome {
    const { best, lack, wanted, task } = this;
    if (lack === "rows" || (best?.size ?? 0) > task.estimate) return { proof: best, shortfall: undefined };
    const subject = `hitting sets on ${plural(task.first.length, "symbol")}`;
    const [had, needed, format, flag] =
      lack === "time"
        ? [Math.max(0, task.seconds), wanted.seconds / task.threads.length, formatSeconds, "--time"]
        : [task.bytes, wanted.bytes, formatBytes, "--memory"];
    const need = needed > had && Number.isFinite(needed) ? `about ${format(needed)}` : "more";
    const shortfall = `${subject} had ${format(had)} beside their index, and need ${need}; raise ${flag}`;
    return { proof: best, shortfall };
  }

  async run(): Promise<void> {
    const { task } = this;
    const { census } = await this.index(task.first, task.first.index);
    const means = {
      seconds: this.meter.left * this.team.size,
      bytes: this.bytesOn(task.first),
      overtime: task.overtime,
    };
    const share = firstShare(task.first, census, means, task.guide !== undefined);
    const useful = sizeAt(census, THRESHOLDS.stages.shares[1]);
    this.wanted = {
      seconds: secondsFor(nominalCost(task.first, useful), THRESHOLDS.stages.passes.useful),
      bytes: stageBytes(task.first, useful),
    };
    if (share === undefined) this.lack = "memory";
    let stage: Stage | undefined = share === undefined ? undefined : { ground: task.first, share };
    for (let earlier: Solution | undefined; stage !== undefined; ) {
      const before = this.value;
      ({ stage, earlier } = await this.work(stage, before, earlier));
    }
  }

  private async index(ground: Ground, built?: IndexBuffers): Promise<NonNullable<GrowingProof["indexed"]>> {
    if (this.indexed?.ground === ground) return this.indexed;
    const { text, threads, model, estimate, guide: scheme } = this.task;
    this.indexed = undefined;
    if (built === undefined) this.meter.charge(indexingSeconds(ground));
    const index =
      built ?? (await (ground.shape ? new Kernel(text.symbols, ground.shape) : text.whole).index(new Crew(threads)));
    const mostOccurrences = mostFrequent(ground.length, Math.max(estimate, this.best?.size ?? 0));
    const guide = scheme && (await this.team.run({ name: "guideOf", task: { scheme, shape: ground.shape } }));
    const task = { index, model, mostOccurrences, longest: longestOn(ground), guide };
    this.indexed = { ground, index, guide, census: await this.team.run({ name: "takeCensus", task }) };
    return this.indexed;
  }

  /** What is left for a problem, if the ground's index is the proof's own. */
  private bytesOn(ground: Ground): number {
    const { first, bytes, text } = this.task;
    return bytes - (ground === first && first.index !== undefined ? 0 : indexBytes(ground.length, text.symbols));
  }

  /** Makes passes and checks until it is time for the next stage, which it returns, or for the end. `before` is the value so far. */
  private async work(stage: Stage, before: number, earlier?: Solution): Promise<{ stage?: Stage; earlier: Solution }> {
    const { task, meter } = this;
    const { ground } = stage;
    const { index, census, guide } = await this.index(ground);
    // The census may show more than the last one foretold.
    const fitting = census.findLast((size) => stageBytes(ground, size) <= this.bytesOn(ground)) ?? sizeAt(census, 0);
    const wanted = sizeAt(census, stage.share);
    const size = fitting.rows < wanted.rows ? fitting : wanted;
    const cost = nominalCost(ground, size);
    const spec = {
      index,
      shape: ground.shape,
      model: task.model,
      mostOccurrences: size.mostOccurrences,
      longest: longestOn(ground),
      guide,
    };
    const began = meter.spent;
    const problem = await Problem.build(this.team, spec, Math.max(task.estimate, Math.ceil(before)), earlier);
    cost.setUp = meter.charge(cost.setUp) - began;
    const record = { ...stage, census, cost };
    for (let isLast = false; ; ) {
      const [value, since] = [problem.value, meter.spent];
      isLast = await this.relax(problem, cost);
      await this.check(problem, cost);
      const gain = problem.value - value;
      const isSettled = gain < THRESHOLDS.stages.settledGain * problem.value;
      const isDone = isSettled && (gain < THRESHOLDS.stages.leastGain * problem.value || (await problem.isSolved()));
      const rate = isDone ? 0 : gain / (meter.spent - since);
      const rival = task.rival?.();
      const isOutbid = rate < THRESHOLDS.stages.outbidding * (rival?.rate ?? 0);
      // A stage that is given up gains nothing more, so the next one need not beat it.
      const next = this.next(record, isOutbid ? 0 : rate, before);
      const hasMet = (this.best?.size ?? 0) >= (rival?.size ?? Number.POSITIVE_INFINITY);
      if (hasMet || next !== undefined || isDone || isLast || isOutbid)
        return { stage: hasMet ? undefined : next, earlier: problem.solution };
    }
  }

  /** The next stage, once what it may add is more than the present one would gain in the time that it takes to get going. */
  private next(record: StageRecord, rate: number, before: number): Stage | undefined {
    const { grounds, rival, overtime } = this.task;
    const { prospect, passes, leastGrowth } = THRESHOLDS.stages;
    const size = this.best?.size ?? 0;
    const next = nextStage(record, grounds, { seconds: this.meter.left, bytes: this.bytesOn(record.ground), overtime });
    if (typeof next === "string") {
      this.lack = rate > 0 && next === "rows" ? "time" : next;
      return undefined;
    }
    const hoped = (prospect * size) / secondsFor(next.cost, passes.useful / 2);
    // It goes no further where the last stage has added nothing, and a search has other uses for the time.
    const isOutbid =
      hoped < (rival?.().rate ?? 0) || this.value <= (1 + leastGrowth[rival ? "beside" : "alone"]) * before;
    if (isOutbid) this.lack = "rows";
    return hoped > rate && !isOutbid ? next : undefined;
  }

  /** Up to the next check, which comes after a few passes and then ever more rarely. Returns whether the time is up. */
  private async relax(problem: Problem, cost: StageCost): Promise<boolean> {
    const { meter } = this;
    const { passes, spacing } = THRESHOLDS.stages;
    const { closingPerRow = 0, overtime = 0 } = this.task;
    const closing = closingPerRow * problem.relaxation.cover.rows;
    const isFirst = this.best === undefined;
    const passesIn = (seconds: number): number =>
      Math.floor((seconds - 1.2 * cost.check - closing) / Math.max(cost.pass, 1e-9));
    // A stage's first passes narrow the gap most, and are worth running over for.
    const overrun = (): number => Math.min(passesIn(meter.left + overtime), passes.worthOvertime - problem.passes);
    const room = (): number => Math.max(passesIn(meter.left), overrun());
    // Beside a search the time is not cut short, and an early check would only take from it.
    const isEarly = isFirst && this.task.rival === undefined && room() < 10 * passes.useful;
    const planned = problem.passes > 0 ? Math.ceil(spacing * problem.passes) : isEarly ? passes.least : passes.useful;
    for (;;) {
      // A check shortly before the last one would only take its time.
      const due = !isEarly && problem.passes + room() <= 1.5 * planned ? Number.POSITIVE_INFINITY : planned;
      const least = isFirst ? passes.least - problem.passes : 0;
      const count = Math.min(
        due - problem.passes,
        Math.max(least, Math.ceil(room() / 2)),
        Math.max(passes.least, problem.passes),
      );
      if (count <= 0) return room() < passes.least;
      const began = meter.spent;
      cost.pass = (meter.charge(SECONDS.hittingSets.perEntry * (await problem.relax(count))) - began) / count;
      if (problem.value === 0) cost.check = checkSeconds(cost);
    }
  }

  private async check(problem: Problem, cost: StageCost): Promise<void> {
    const began = this.meter.spent;
    const proof = await problem.check();
    cost.check = this.meter.charge(checkSeconds(cost)) - began;
    this.value = Math.max(this.value, problem.value);
    if (proof.size <= (this.best?.size ?? -1)) return;
    this.best = { ...proof, method: "hitting-set" };
    this.task.onProof?.(this.best);
  }
}

function longestOn({ shape, length }: Ground): number {
  return shape === undefined ? length : shape.margin / 2;
}
