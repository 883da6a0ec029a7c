import { THREADS_OPTION } from "../../engine/plan/settings.js";
import type { FlagSpec, Invocation } from "../command.js";
import { type ClusterFlags, MEMORY_FLAG, REDIS_FLAG } from "../flags.js";
import { catchInterrupts } from "../interrupt.js";
import { warn } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = { redis: REDIS_FLAG, threads: THREADS_OPTION, ...MEMORY_FLAG };

export const EXAMPLES = ["worker --redis redis://queue.example.org:6379 --threads 8"];

type Flags = ClusterFlags & { threads?: number };

export async function run({ flags }: Invocation<Flags>): Promise<void> {
  const { worker } = await import("../../api/cluster.js");
  const { redisUrl } = await import("../redis.js");

  await worker(redisUrl(flags), {
    threads: flags.threads,
    signal: catchInterrupts(),
    onNotice: warn,
  });
}
