import type { Evidence } from "../../bound/certificate.js";
import type { ProblemSize } from "../../bound/hitting-set/census.js";
import type { Team } from "../../bound/hitting-set/jobs.js";
import { Problem, type ProblemSpec } from "../../bound/hitting-set/problem.js";
import type { Solution } from "../../bound/hitting-set/warm-start.js";
import type { Model, Scheme } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { BimacroError } from "../../support/errors.js";
import { Stopped } from "../../support/stop.js";
import { Kernel } from "../levels/kernel.js";
import { indexBytes, SECONDS } from "../plan/costs.js";
import {
  costOfStage,
  firstShare,
  type Ground,
  type Means,
  nextStage,
  type Stage,
  shortfallOf,
  sizeAt,
  stageBytes,
} from "../plan/proof-stages.js";
import { isLong, THRESHOLDS } from "../plan/thresholds.js";
import type { IndexedText } from "../text/indexed-text.js";
import { type Cancellation, GRACE_SECONDS, unlessCancelled } from "../threads/cancellation.js";
import type { Crew } from "../threads/crew.js";
import { Meter } from "./meter.js";
import { teamOf } from "./team.js";

/** A solver works for about this long between two looks at the clock. */
export const SLICE_SECONDS = 0.05;

export interface HittingSetTask extends Means {
  text: IndexedText;
  crew: Crew;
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
  /** Seconds to leave free, for each row. */
  closingPerRow?: number;
  /** Whether the bound has met a scheme, so that there is no more to prove. */
  isMet?(): boolean;
  /** Is told each stronger bound as it is checked. */
  onProof(proof: Evidence): void;
}

/**
 * The hitting-set bound, which grows with its time, and ends soon after the cancellation. If it has proven nothing
 * above the estimate for lack of time or memory, it returns why, and what would help.
 */
export async function proveByHittingSets(task: HittingSetTask): Promise<string | undefined> {
  const proof = new GrowingProof(task);
  const running = proof.run().catch((error: unknown) => {
    if (error instanceof BimacroError && error.code === "OUT_OF_MEMORY") proof.lack = "bytes";
    else if (!(error instanceof Stopped)) throw error;
  });
  await unlessCancelled(running, task.cancellation, GRACE_SECONDS);
  const means = { ...task, seconds: task.seconds * task.crew.threads.length };
  return proof.lack && proof.size <= task.estimate ? shortfallOf(task.first, means, proof.lack) : undefined;
}

/** A ground that has been indexed, with the sizes of its problems. */
interface Surveyed {
  ground: Ground;
  spec: Omit<ProblemSpec, "mostOccurrences">;
  census: ProblemSize[];
  /** What is left for a problem beside the index, if that is the proof's own. */
  bytes: number;
}

/** Goes from stage to stage, each from the weights of the one before. */
class GrowingProof {
  /** The strongest bound so far. */
  size = -1;
  /** What has ended the work, or would if it ended now. Undefined once it has got all that there is. */
  lack: keyof Means | undefined = "seconds";
  private readonly team: Team;
  private readonly meter: Meter;
  private surveyed: Surveyed | undefined;
  /** The greatest sum of weights so far, and the weights of the last stage. */
  private value = 0;
  private solution: Solution | undefined;

  constructor(private readonly task: HittingSetTask) {
    const deadline = task.cancellation.deadline + GRACE_SECONDS;
    this.team = teamOf(task.crew, { ...task.cancellation, deadline }, isLong(task.first));
    this.meter = new Meter(task);
  }

  async run(): Promise<void> {
    const { first, guide } = this.task;
    const seconds = this.meter.left() * this.team.size;
    const { census, bytes } = await this.survey(first, first.index);
    // Out of the cache the rare rows come first. A guide has left only those frequent ones that are worth their cost.
    const most = isLong(first) && guide === undefined ? 1 - THRESHOLDS.stages.leftOut : 1;
    const share = firstShare(first, census, { seconds, bytes }, most);
    if (share === undefined) this.lack = "bytes";
    let stage: Stage | undefined = share === undefined ? undefined : { ground: first, share };
    while (stage !== undefined) stage = await this.work(stage);
  }

  private async survey(ground: Ground, built?: IndexBuffers): Promise<Surveyed> {
    if (this.surveyed?.ground === ground) return this.surveyed;
    const { text, crew, model, estimate, guide: scheme } = this.task;
    const { shape, length } = ground;
    this.surveyed = undefined;
    if (built === undefined) this.meter.done += SECONDS.indexed * length;
    const index = built ?? (await (shape ? new Kernel(text.symbols, shape) : text.whole).index(crew));
    const guide = scheme && (await this.team.run({ name: "guideOf", task: { scheme, shape } }));
    const spec = { index, shape, model, longest: shape ? shape.margin / 2 : length, guide };
    const mostOccurrences = Math.ceil((THRESHOLDS.stages.frequency * length) / Math.max(1, estimate, this.size));
    const census = await this.team.run({ name: "takeCensus", task: { ...spec, mostOccurrences } });
    const bytes = this.task.bytes - (built ? 0 : indexBytes(length, text.symbols));
    this.surveyed = { ground, spec, census, bytes };
    return this.surveyed;
  }

  /** Makes passes and checks until it is time for the next stage, which it returns, or for the end. */
  private async work(stage: Stage): Promise<Stage | undefined> {
    const { task, meter, value: before } = this;
    const { leastGain, leastGrowth, prospect } = THRESHOLDS.stages;
    const { ground, spec, census, bytes } = await this.survey(stage.ground);
    // The census may show more than the last one foretold.
    const wanted = sizeAt(census, stage.share);
    const fits = (size: ProblemSize): boolean => size.rows <= wanted.rows && stageBytes(ground, size) <= bytes;
    const size = census.findLast(fits) ?? sizeAt(census, 0);
    const [cost, estimate] = [costOfStage(ground, size), Math.max(task.estimate, Math.ceil(before))];
    const problem = await Problem.build(this.team, { ...spec, ...size }, estimate, this.solution);
    const closing = cost.check + (task.closingPerRow ?? 0) * problem.relaxation.cover.rows;
    meter.done += cost.setUp;
    for (;;) {
      const { value } = problem;
      const hasTime = await this.relax(problem, cost.pass, closing);
      await this.check(problem);
      meter.done += cost.check;
      const gain = problem.value - value;
      const isDone = task.isMet?.() || gain < leastGain * problem.value || (hasTime && (await problem.isSolved()));
      // It goes no further where the last stage has added nothing.
      const goesOn = this.value > (1 + leastGrowth) * before && !task.isMet?.();
      const next = goesOn && nextStage(stage, census, task.grounds, { seconds: meter.left(), bytes });
      if (next && (isDone || gain < prospect * this.size)) return next;
      if (isDone) this.lack = undefined;
      if (isDone || !hasTime) return undefined;
    }
  }

  /** Up to the next check, which comes whenever the passes have doubled. Returns whether there is time for more. */
  private async relax(problem: Problem, perPass: number, closing: number): Promise<boolean> {
    const { meter } = this;
    const due = Math.max(THRESHOLDS.stages.passes, 2 * problem.passes);
    do {
      const count = Math.min(due - problem.passes, Math.ceil(SLICE_SECONDS / perPass));
      meter.done += SECONDS.hittingSets.perEntry * (await problem.relax(count));
      // The first passes of all narrow the gap most, and are worth running over for.
    } while (problem.passes < due && meter.left(this.size < 0) > closing + perPass);
    return meter.left() > 2 * closing + perPass;
  }

  private async check(problem: Problem): Promise<void> {
    const proof = await problem.check();
    [this.value, this.solution] = [Math.max(this.value, problem.value), problem.solution];
    if (proof.size > this.size) this.task.onProof({ ...proof, method: "hitting-set" });
    this.size = Math.max(this.size, proof.size);
  }
}
