import { type ProxyMarked, proxy } from "comlink";
import { collectGarbage } from "../threads/garbage.js";
import { ChainHost } from "./chain-host.js";
import { CoarseHost } from "./coarse-host.js";
import { ExactHost } from "./exact-host.js";
import { HeightHost } from "./height-host.js";
import { HittingSetHost } from "./hitting-set-host.js";
import { KernelHost } from "./kernel-host.js";
import { SharedChainHost } from "./shared-chain-host.js";
import { TextHost } from "./text-host.js";

/** What a pool thread offers, by kind of work. It holds the chains or the proof of one search at a time. */
export class Host {
  // Marked, so that comlink's types treat their methods as remote.
  readonly text: TextHost & ProxyMarked = proxy(new TextHost());
  readonly kernel: KernelHost & ProxyMarked = proxy(new KernelHost());
  readonly coarse: CoarseHost & ProxyMarked = proxy(new CoarseHost());
  readonly height: HeightHost & ProxyMarked = proxy(new HeightHost());
  readonly chains: ChainHost & ProxyMarked = proxy(new ChainHost());
  readonly sharedChain: SharedChainHost & ProxyMarked = proxy(new SharedChainHost());
  readonly hittingSets: HittingSetHost & ProxyMarked = proxy(new HittingSetHost());
  readonly exact: ExactHost & ProxyMarked = proxy(new ExactHost());

  collectGarbage(): void {
    collectGarbage();
  }
}
