import type { Job, JobName, ResultOf, Team } from "../../bound/hitting-set/jobs.js";
import { Stopped } from "../../support/stop.js";
import { type Cancellation, isCancelled } from "../threads/cancellation.js";
import type { Crew } from "../threads/crew.js";

/**
 * Each job goes to the first of the threads that is idle, until the cancellation. If it `collects`, what the jobs
 * leave behind is freed as they go, which lowers the peak of a long text's proof.
 */
export function teamOf(crew: Crew, cancellation: Cancellation, collects: boolean): Team {
  let last: JobName | undefined;
  return {
    size: crew.threads.length,
    async run<Name extends JobName>(job: Job<Name>): Promise<ResultOf<Name>> {
      if (collects && job.name !== last) crew.collect();
      last = job.name;
      const done = await crew.call(async (host) =>
        isCancelled(cancellation) ? undefined : { result: await host.runProofJob(job, cancellation, collects) },
      );
      if (done === undefined) throw new Stopped();
      return done.result as ResultOf<Name>;
    },
  };
}
