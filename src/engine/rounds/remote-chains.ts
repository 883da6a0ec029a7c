import type { Remote } from "comlink";
import type { MoveCounts } from "../../anneal/annealer.js";
import type { ChainState } from "../../anneal/chain-state.js";
import { allocateSharedChain } from "../../anneal/shared/shared-chain.js";
import { type Scheme, shareScheme } from "../../scheme/scheme.js";
import type { Thread } from "../threads/pool.js";
import type { SharedChainHost } from "../worker/shared-chain-host.js";
import type { ChainReport, ChainSetup, Partner, RoundTask } from "./messages.js";

/** A chain as the coordinator sees it, whichever threads it is on. */
export interface RemoteChain {
  open(setup: ChainSetup, state: ChainState): Promise<unknown>;
  round(task: RoundTask): Promise<ChainReport>;
  /** For a checkpoint. The partner is the one that the next round would have begun with. */
  state(partner: Partner | undefined): Promise<ChainState>;
}

/** A chain that stays on one thread, which knows it by its number. */
export function ownChain(thread: Thread, chain: number): RemoteChain {
  return {
    open: (setup, state) => thread.call((host) => host.chains.open(chain, setup, state)),
    round: (task) => thread.call((host) => host.chains.round(chain, task)),
    state: (partner) => thread.call((host) => host.chains.state(chain, partner)),
  };
}

/** A chain whose threads work on one scheme in shared memory. The first also does what only one can do. */
export function sharedChain(team: Thread[]): RemoteChain {
  const onAll = <T>(work: (host: Remote<SharedChainHost>, member: number) => Promise<T>): Promise<T[]> =>
    Promise.all(team.map((thread, member) => thread.call((host) => work(host.sharedChain, member))));
  return {
    async open(setup, own) {
      const state = { ...own, scheme: shareScheme(own.scheme) };
      const shared = { state, memory: allocateSharedChain(state.scheme, team.length), members: team.length };
      await onAll((host, member) => host.join(setup, { ...shared, member }));
      await onAll((host) => host.chain.settleTiers());
    },

    /** Steps, and then the audit. No scheme leaves the chain before that. */
    async round(task) {
      const reports = await onAll((host, member) => host.round(member === 0 ? task : { ...task, partner: undefined }));
      const audits = await onAll((host) => host.chain.audit());
      const broken = Int32Array.from(audits.flatMap((audit) => [...audit.broken]));
      const hasSunk = audits.some((audit) => audit.hasSunk);
      const sendBelow = hasSunk ? Number.POSITIVE_INFINITY : task.sendBelow;
      const { cost, best } = await team[0].call((host) => host.sharedChain.mend(broken, sendBelow));
      if (hasSunk) {
        const shared = shareScheme(best as Scheme);
        await onAll((host) => host.chain.noteParents(shared));
        await onAll((host) => host.chain.settleTiers());
      }
      const total = (of: "steps" | "conflicts"): number => reports.reduce((sum, report) => sum + report[of], 0);
      const tally = reports.map((report) => report.tally).reduce(addCounts);
      const complete = reports.every((report) => report.complete);
      const races = { conflicts: total("conflicts"), mended: broken.length };
      return { cost, bestCost: cost, best, steps: total("steps"), stuck: false, complete, tally, races };
    },

    // It cannot be retraced step for step, so the crossover that is due is left out.
    state: () => team[0].call((host) => host.sharedChain.chain.state()),
  };
}

export function addCounts(first: MoveCounts, second: MoveCounts): MoveCounts {
  const sum = (of: keyof MoveCounts): number[] => first[of].map((count, kind) => count + second[of][kind]);
  return { proposed: sum("proposed"), accepted: sum("accepted") };
}
