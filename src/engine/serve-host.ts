import { once } from "node:events";
import type { MessagePort } from "node:worker_threads";
import { expose } from "comlink";
import { endpointOf } from "./endpoint.js";
import { Host } from "./host.js";

/** The one task of a pool thread: serve a host on the port until the coordinator closes it. */
export async function serveHost(port: MessagePort): Promise<void> {
  expose(new Host(), endpointOf(port));
  await once(port, "close");
}
