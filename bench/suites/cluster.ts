import { spawn } from "node:child_process";
import { Redis } from "ioredis";
import { type Context, pick } from "../context.js";
import { judgeAtMost, skip, table } from "../output.js";
import { BIN, bimacro, type Words } from "../processes.js";
import { freePort, hasRedisServer, saying, startRedis } from "../redis-server.js";

const JOBS = 300;

/** A sweep on two workers beside one on two threads, and what jobs and texts cost Redis. */
export async function cluster(context: Context): Promise<void> {
  if (!hasRedisServer()) return skip("the cluster", "it needs redis-server");
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const server = await startRedis(port);
  const workers = [0, 1].map(() => spawn(process.execPath, [BIN, "worker", "--redis", url, "--threads", "1"]));
  const redis = new Redis(url);
  try {
    await Promise.all(workers.map((worker) => saying(worker, /ready/)));
    const sweep = (path: string, ...flags: Words): number => bimacro("sweep", path, "--no-save", ...flags).wall;
    const [{ name, path }] = pick(context.small, "alice29.txt");
    const timed = ["--seeds", "1..12", "--time", 2 * context.scale];
    const [local, remote] = [sweep(path, ...timed, "--threads", 2), sweep(path, ...timed, "--redis", url)];
    table(`A sweep of 12 searches of ${2 * context.scale} s`, [
      "Text",
      "Seconds on 2 threads",
      "Seconds on 2 workers",
      "Ratio",
    ])(name, local.toFixed(2), remote.toFixed(2), (remote / local).toFixed(2));
    judgeAtMost(context, "two workers' time against two threads'", remote / local, 1.15);

    const used = async (): Promise<number[]> => {
      const info = await redis.info();
      const field = (key: string): number => Number(new RegExp(`^${key}:(.*)$`, "m").exec(info)?.[1]);
      return [1000 * (field("used_cpu_sys") + field("used_cpu_user")), field("total_net_input_bytes") / 1000];
    };
    const row = table("What Redis spends", ["Work", "CPU (ms)", "Received (kB)"]);
    const measure = async (title: string, text: string, jobs: number): Promise<void> => {
      const before = await used();
      sweep(text, "--seeds", `1..${jobs}`, "--steps", 0, "--start", "lz77", "--chains", 1, "--redis", url);
      row(title, ...(await used()).map((total, at) => ((total - before[at]) / jobs).toFixed(1)));
    };
    await measure(`Each of ${JOBS} searches of ${name}`, path, JOBS);
    const large = context.large[context.large.length - 1];
    await measure(`${large.name} and one scheme of it`, large.path, 1);
  } finally {
    redis.disconnect();
    for (const child of [...workers, server]) child.kill("SIGKILL");
  }
}
