import { worker } from "../../api/cluster.js";
import type { Invocation } from "../command.js";
import type { ClusterFlags } from "../flags.js";
import { catchInterrupts } from "../interrupt.js";
import { warn } from "../output/terminal.js";
import { redisUrl } from "../redis.js";

export async function run({ flags }: Invocation<ClusterFlags & { threads?: number }>): Promise<void> {
  await worker(redisUrl(flags), { threads: flags.threads, signal: catchInterrupts(), onNotice: warn });
}
