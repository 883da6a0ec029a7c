import type { KernelShape } from "../../kernel/shape.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { transientIntegers } from "../../support/shared-memory.js";
import { allocateCheck, boundOfWeights, totalWeight, WEIGHT_SCALE, windowOf } from "../certificate.js";
import type { Cover } from "./cover.js";
import type { Team } from "./jobs.js";
import { inParts, type TaskOf } from "./jobs.js";
import type { RowLimits } from "./minimal-substrings.js";
import { allocatePacking } from "./packing.js";
import type { Relaxation } from "./relaxation.js";
import { chunksPerPass } from "./relaxation.js";
import { allocateMarks, bucketCount } from "./rows.js";
import type { Solution } from "./warm-start.js";

/** Which hitting-set problem is meant. */
export interface ProblemSpec extends RowLimits {
  index: IndexBuffers;
  /** Of the kernel that the index is of, if it is not the whole text's. */
  shape?: KernelShape;
}

/** Weighted substrings of the text, as a certificate holds them, and the bound that they have been checked to prove. */
export interface Proof {
  size: number;
  substrings: Int32Array;
}

/** The most that one job does, which takes about a tenth of a second. With fewer rows each, threads would undo each other's work. */
const PART = { ranks: 2 ** 18, words: 2 ** 15, buckets: 32, rows: 2 ** 19, entries: 2 ** 19, leastRelaxed: 100_000 };
/** A ceiling this close to the bound leaves no room for another phrase, rounding errors aside. */
const TOLERANCE = 0.02;

/** With `everyPosition`, none is left out because another hits as much. */
export async function buildCover(team: Team, spec: ProblemSpec, everyPosition = false): Promise<Cover> {
  const open = await team.run({ name: "openCover", task: await findRowsAndColumns(team, spec, everyPosition) });
  await inParts(team, { name: "fillCover", task: open }, bucketCount(spec.index.text.length), PART.buckets);
  return team.run({ name: "closeCover", task: open });
}

async function findRowsAndColumns(team: Team, spec: ProblemSpec, everyPosition: boolean): Promise<TaskOf<"openCover">> {
  const { index, model, mostOccurrences, longest, guide } = spec;
  const length = index.text.length;
  const search = { index, model, mostOccurrences, longest, guide, ...allocateMarks(length) };
  const parts = await inParts(team, { name: "findRows", task: search }, length, Math.max(PART.ranks, mostOccurrences));
  const bits = transientIntegers(search.ends.length);
  if (everyPosition) bits.fill(-1)[length >> 5] = ~(-1 << (length & 31));
  else {
    const task = { ...search, columns: bits, longest: Math.max(...parts.map((part) => part.longest)) };
    await inParts(team, { name: "findColumns", task }, bits.length, PART.words);
  }
  return { index, model, parts, bits };
}

/** The relaxation of one hitting-set problem, which a team works on. */
export class Problem {
  passes = 0;
  /** The sum of the weights at the last check, before it is rounded up. */
  value = 0;
  readonly spec: ProblemSpec;
  readonly relaxation: Relaxation;
  private readonly team: Team;
  private checked: Int32Array = new Int32Array(0);

  /** `estimate` is any bound known already. */
  static async build(team: Team, spec: ProblemSpec, estimate: number, earlier?: Solution): Promise<Problem> {
    const cover = await buildCover(team, spec);
    const relaxation = await team.run({ name: "allocateRelaxation", task: { cover, estimate } });
    if (earlier !== undefined) await team.run({ name: "startFrom", task: { relaxation, shape: spec.shape, earlier } });
    return new Problem(team, spec, relaxation);
  }

  private constructor(team: Team, spec: ProblemSpec, relaxation: Relaxation) {
    this.team = team;
    this.spec = spec;
    this.relaxation = relaxation;
  }

  /** As of the last check. */
  get solution(): Solution {
    const { cover, anchor } = this.relaxation;
    return { shape: this.spec.shape, substrings: this.checked, positions: cover.positions, values: anchor };
  }

  /** Makes so many passes. Returns the entries of the matrix that they have read. */
  async relax(passes: number): Promise<number> {
    const { team, relaxation } = this;
    this.passes += passes;
    const job = { name: "relax", task: relaxation, to: this.passes * chunksPerPass(relaxation.cover) } as const;
    const threads = Math.min(team.size, 1 + Math.floor(relaxation.cover.rows / PART.leastRelaxed));
    return sum(await Promise.all(Array.from({ length: threads }, () => team.run(job))));
  }

  /** Makes integers of the weights, and takes the bound from the exact check, not from the solver. */
  async check(): Promise<Proof> {
    const { team } = this;
    const { index, model, shape } = this.spec;
    const substrings = await this.pack();
    const check = allocateCheck(index, model, substrings, WEIGHT_SCALE);
    const length = index.text.length;
    const total = totalWeight(
      await inParts(team, { name: "locateSubstrings", task: check }, substrings.length / 3, PART.entries),
    );
    const [excess, inText] = await Promise.all([
      inParts(team, { name: "excessIn", task: check }, length, Math.max(windowOf(length), length / team.size)).then(
        sum,
      ),
      shape === undefined ? substrings : team.run({ name: "substringsInText", task: [substrings, shape] }),
    ]);
    this.checked = substrings;
    this.value = (total - excess) / WEIGHT_SCALE;
    return { size: boundOfWeights(check, total - excess), substrings: inText };
  }

  private async pack(): Promise<Int32Array> {
    const { team, relaxation } = this;
    const task = allocatePacking(relaxation);
    for (const name of ["roundWeights", "trimWeights", "fillWeights"] as const)
      await inParts(team, { name, task }, relaxation.cover.rows, PART.rows);
    return team.run({ name: "listWeights", task });
  }

  /** Whether no weights of this problem can prove more than those of the last check. */
  async isSolved(): Promise<boolean> {
    return Math.ceil(this.value) >= (await this.team.run({ name: "ceilingOf", task: this.relaxation })) - TOLERANCE;
  }

  /** For a caller without a plan: ever more passes, until the problem is solved or `isOver`, which is asked after each. */
  async solve(isOver: () => boolean): Promise<Proof> {
    for (let best: Proof | undefined; ; ) {
      const next = Math.max(8, 2 * this.passes);
      do await this.relax(1);
      while (this.passes < next && !isOver());
      const proof = await this.check();
      best = best === undefined || proof.size > best.size ? proof : best;
      if (isOver() || (await this.isSolved())) return best;
    }
  }
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
