import { type ProxyMarked, proxy } from "comlink";
import { ChainHost } from "./chain-host.js";
import { ExactHost } from "./exact-host.js";
import { SharedChainHost } from "./shared-chain-host.js";
import { TASKS } from "./tasks.js";

/** What a pool thread offers. It holds the chains or the exact solver of one search at a time. */
export type Host = typeof TASKS & {
  // Marked, so that comlink's types treat their methods as remote.
  chains: ChainHost & ProxyMarked;
  sharedChain: SharedChainHost & ProxyMarked;
  exact: ExactHost & ProxyMarked;
};

export function createHost(): Host {
  return {
    ...TASKS,
    chains: proxy(new ChainHost()),
    sharedChain: proxy(new SharedChainHost()),
    exact: proxy(new ExactHost()),
  };
}
