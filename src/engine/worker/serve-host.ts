import type { MessagePort } from "node:worker_threads";
import { expose } from "comlink";
import { endpointOf } from "../threads/endpoint.js";
import { collectGarbage } from "../threads/garbage.js";
import { createHost } from "./host.js";

/** The one task of a pool thread: serve a host on the port until the coordinator closes it. */
export async function serveHost(port: MessagePort, closed: Promise<void>): Promise<void> {
  const host = createHost();
  expose(host, endpointOf(port));
  await closed;
  // The thread may be used again, and must not keep this work's memory.
  host.exact.close();
  port.removeAllListeners();
  collectGarbage();
}
