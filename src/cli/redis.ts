import { redisCluster } from "../api/cluster.js";
import { badOption } from "../support/options.js";
import type { Cluster } from "../sweep/runner.js";
import { type ClusterFlags, REDIS_VARIABLE } from "./flags.js";

export function redisUrl({ redis }: ClusterFlags): string {
  const url = typeof redis === "string" ? redis : process.env[REDIS_VARIABLE];
  if (!url) throw badOption(`there is no default address: give --redis URL, or set ${REDIS_VARIABLE}`);
  return url;
}

/** The cluster to send runs to, if `--redis` was given. Setting the environment variable alone is not enough. */
export function clusterOf(flags: ClusterFlags): Cluster | undefined {
  return flags.redis === undefined ? undefined : redisCluster(redisUrl(flags), { wait: flags.wait });
}
