import type { Job, JobName, ResultOf, Team } from "../../bound/hitting-set/jobs.js";
import { Stopped } from "../../support/stop.js";
import { type Cancellation, isCancelled } from "../threads/cancellation.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";

/** Each job goes to the first of the threads that is idle, until the cancellation. */
export function teamOf(threads: Thread[], cancellation: Cancellation): Team {
  const crew = new Crew(threads);
  return {
    size: threads.length,
    async run<Name extends JobName>(job: Job<Name>): Promise<ResultOf<Name>> {
      const done = await crew.call(async (host) =>
        isCancelled(cancellation) ? undefined : { result: await host.runProofJob(job, cancellation) },
      );
      if (done === undefined) throw new Stopped();
      return done.result as ResultOf<Name>;
    },
  };
}
