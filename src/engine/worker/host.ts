import type { MessagePort } from "node:worker_threads";
import { expose, type ProxyMarked, proxy } from "comlink";
import { endpointOf } from "../threads/endpoint.js";
import { collectGarbage } from "../threads/garbage.js";
import { ChainHost } from "./chain-host.js";
import { ExactHost } from "./exact-host.js";
import { SharedChainHost } from "./shared-chain-host.js";
import { TASKS } from "./tasks.js";

/** The objects are marked, so that comlink's types treat their methods as remote. */
type Holders = { chains: ChainHost; sharedChain: SharedChainHost; exact: ExactHost };

/** What a pool thread offers. It holds the chains or the exact solver of one search at a time. */
export type Host = typeof TASKS & { [Key in keyof Holders]: Holders[Key] & ProxyMarked };

export function createHost(): Host {
  const [chains, sharedChain, exact] = [proxy(new ChainHost()), proxy(new SharedChainHost()), proxy(new ExactHost())];
  return { ...TASKS, chains, sharedChain, exact };
}

/** @internal The one task of a pool thread: serve a host on the port until the coordinator closes it. */
export async function serveHost(port: MessagePort, closed: Promise<void>): Promise<void> {
  const host = createHost();
  expose(host, endpointOf(port));
  await closed;
  // The thread may be used again, and must not keep this work's memory.
  host.exact.close();
  port.removeAllListeners();
  collectGarbage();
}
