import type { Remote } from "comlink";
import type { ChainState } from "../../anneal/chain-state.js";
import { MOVE_KINDS } from "../../anneal/moves/moves.js";
import { allocateSharedChain } from "../../anneal/shared/shared-chain.js";
import { type Scheme, shareScheme } from "../../scheme/scheme.js";
import type { Thread } from "../threads/pool.js";
import type { SharedChainHost } from "../worker/shared-chain-host.js";
import type { ChainReport, ChainSetup, Chains, ChainTask, MemberReport, RoundTask } from "./messages.js";

type Member = Remote<SharedChainHost>;

/** Chains that each have several threads working on one scheme in shared memory. */
export class SharedChains implements Chains {
  /** By chain. The first thread of a team also does what only one can do. */
  private readonly teams: Thread[][];

  constructor(threads: Thread[], chains: number) {
    this.teams = Array.from({ length: chains }, (_, chain) => threads.filter((_, at) => at % chains === chain));
  }

  open(setup: ChainSetup, states: ChainState[]): Promise<unknown> {
    const openOne = async (team: Thread[], chain: number): Promise<void> => {
      const state = { ...states[chain], scheme: shareScheme(states[chain].scheme) };
      const shared = { state, memory: allocateSharedChain(state.scheme, team.length), members: team.length };
      await onAll(team, (host, member) => host.join(setup, { ...shared, member }));
      await onAll(team, (host) => host.settleTiers());
    };
    return Promise.all(this.teams.map(openOne));
  }

  round(task: RoundTask, byChain: ChainTask[]): Promise<ChainReport[]> {
    return Promise.all(this.teams.map((team, chain) => roundOf(team, task, byChain[chain])));
  }

  /** A shared chain cannot be retraced step for step, so the crossovers that are due are left out. */
  states(): Promise<ChainState[]> {
    return Promise.all(this.teams.map(([first]) => on(first, (host) => host.state())));
  }

  close(): void {
    void Promise.allSettled(this.teams.map((team) => onAll(team, (host) => host.close())));
  }
}

/** Steps, and then the audit. No scheme leaves a chain before that. */
async function roundOf(team: Thread[], task: RoundTask, { temperature, partner }: ChainTask): Promise<ChainReport> {
  const reports = await onAll(team, (host, member) =>
    host.round(task, { temperature, partner: member === 0 ? partner : undefined }),
  );
  const audits = await onAll(team, (host) => host.audit());
  const broken = audits.map((audit) => audit.broken);
  const hasSunk = audits.some((audit) => audit.hasSunk);
  const { size, scheme } = await on(team[0], (host) =>
    host.mend(broken, hasSunk ? Number.POSITIVE_INFINITY : task.sendBelow),
  );
  if (hasSunk) {
    const shared = shareScheme(scheme as Scheme);
    await onAll(team, (host) => host.noteParents(shared));
    await onAll(team, (host) => host.settleTiers());
  }
  const total = (of: (report: MemberReport) => number): number => reports.reduce((sum, report) => sum + of(report), 0);
  return {
    cost: size,
    bestCost: size,
    best: scheme,
    steps: total(({ steps }) => steps),
    stuck: false,
    complete: reports.every(({ complete }) => complete),
    tally: {
      proposed: MOVE_KINDS.map((_, kind) => total(({ tally }) => tally.proposed[kind])),
      accepted: MOVE_KINDS.map((_, kind) => total(({ tally }) => tally.accepted[kind])),
    },
    conflicts: total(({ conflicts }) => conflicts),
    mended: broken.reduce((sum, starts) => sum + starts.length, 0),
  };
}

function on<T>(thread: Thread, work: (host: Member) => Promise<T>): Promise<T> {
  return thread.call((host) => work(host.sharedChain));
}

function onAll<T>(team: Thread[], work: (host: Member, member: number) => Promise<T>): Promise<T[]> {
  return Promise.all(team.map((thread, member) => on(thread, (host) => work(host, member))));
}
