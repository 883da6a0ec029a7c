import type { ShouldStop } from "../../support/stop.js";
import { Stopped } from "../../support/stop.js";
import { excessIn, locateSubstrings } from "../certificate.js";
import { substringsInText } from "../on-kernel.js";
import { takeCensus } from "./census.js";
import { findColumns } from "./columns.js";
import { closeCover, fillCover, openCover } from "./cover.js";
import { guideOf } from "./guide.js";
import { fillWeights, listWeights, roundWeights, trimWeights } from "./packing.js";
import type { Relaxation } from "./relaxation.js";
import { allocateRelaxation, ceilingOf, relax } from "./relaxation.js";
import { findRows } from "./rows.js";
import { startFrom } from "./warm-start.js";

/** The work on a hitting-set problem, in short jobs on shared memory. Each takes a task, and may do a part [from, to) of it. */
const JOBS = {
  guideOf,
  takeCensus,
  findRows,
  findColumns,
  openCover,
  fillCover,
  closeCover,
  allocateRelaxation,
  startFrom,
  relax: (task: Relaxation, _: number, to: number, shouldStop: ShouldStop) => relax(task, to, shouldStop),
  ceilingOf,
  roundWeights,
  trimWeights,
  fillWeights,
  listWeights,
  locateSubstrings,
  excessIn,
  substringsInText: (task: Parameters<typeof substringsInText>) => substringsInText(...task),
};

export type JobName = keyof typeof JOBS;
export type TaskOf<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type ResultOf<Name extends JobName> = ReturnType<(typeof JOBS)[Name]>;

export interface Job<Name extends JobName = JobName> {
  name: Name;
  task: TaskOf<Name>;
  from?: number;
  to?: number;
}

/** Whoever runs the jobs. */
export interface Team {
  /** How many it runs at a time. */
  size: number;
  /** Throws `Stopped` in place of beginning a job that is no longer wanted. */
  run<Name extends JobName>(job: Job<Name>): Promise<ResultOf<Name>>;
}

export function runJob<Name extends JobName>(job: Job<Name>, shouldStop: ShouldStop): ResultOf<Name> {
  const run = JOBS[job.name] as (task: TaskOf<Name>, from: number, to: number, stop: ShouldStop) => ResultOf<Name>;
  return run(job.task, job.from ?? 0, job.to ?? 0, shouldStop);
}

/** Whether it works in arrays of its own, which are garbage afterwards. */
export function leavesGarbage({ name }: Job): boolean {
  return name === "findRows" || name === "fillCover";
}

/** The caller's own thread. */
export function alone(shouldStop: ShouldStop): Team {
  return {
    size: 1,
    run: async (job) => {
      if (shouldStop()) throw new Stopped();
      return runJob(job, shouldStop);
    },
  };
}

/** Cuts [0, length) into equal parts of at most `longest`, and waits for the job on all of them. */
export function inParts<Name extends JobName>(
  team: Team,
  job: Job<Name>,
  length: number,
  longest: number,
): Promise<ResultOf<Name>[]> {
  const parts = Math.max(1, Math.ceil(length / longest));
  const cut = (part: number): number => Math.floor((length * part) / parts);
  return Promise.all(
    Array.from({ length: parts }, (_, part) => team.run({ ...job, from: cut(part), to: cut(part + 1) })),
  );
}
