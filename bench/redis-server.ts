import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";

export function hasRedisServer(): boolean {
  return spawnSync("redis-server", ["--version"]).status === 0;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Resolves once the process has printed something that matches. */
export function saying(child: ChildProcess, pattern: RegExp): Promise<void> {
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream?.on("data", (data) => pattern.test(String(data)) && resolve());
    child.on("exit", () => reject(new Error(`${child.spawnfile} ended before it was ready`)));
  });
}

/** A server on a loopback port that keeps nothing on disk. */
export async function startRedis(port: number, ...settings: string[]): Promise<ChildProcess> {
  const server = spawn("redis-server", [
    "--port",
    `${port}`,
    "--bind",
    "127.0.0.1",
    "--save",
    "",
    "--dir",
    tmpdir(),
    "--dbfilename",
    `none-${port}`,
    ...settings,
  ]);
  await saying(server, /Ready to accept/);
  return server;
}
