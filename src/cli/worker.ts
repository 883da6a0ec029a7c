import { worker } from "../cluster/cluster.js";
import type { Invocation } from "./command.js";
import type { ClusterFlags } from "./flags.js";
import { catchInterrupts } from "./interrupt.js";
import { redisUrl } from "./redis.js";
import { warn } from "./terminal.js";

export async function run({ flags }: Invocation<ClusterFlags & { threads?: number }>): Promise<void> {
  await worker(redisUrl(flags), { threads: flags.threads, signal: catchInterrupts(), onNotice: warn });
}
