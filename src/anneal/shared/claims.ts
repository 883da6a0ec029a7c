import { sharedIntegers } from "../../support/shared-memory.js";

/** Positions are claimed in blocks of 2^7: whole words of the boundaries, and few enough phrases for conflicts to be rare. */
const BLOCK_SHIFT = 7;
/** The threads together may keep this share of the blocks from one move to the next. */
const KEPT_SHARE = 1 / 2048;
/** Integers in a cache line. */
const LINE = 16;
/** A thread that has used up its leases claims nothing until they are reset. */
const NO_LEASE = 2 ** 31 - 1;

export interface ClaimMemory {
  /** By block, the lease under which it was last claimed. */
  leases: Int32Array;
  /** By member, a line apart: its running lease. Member m of n counts n + m, 2n + m and so on. */
  running: Int32Array;
}

export function allocateClaims(end: number, members: number): ClaimMemory {
  return { leases: sharedIntegers((end >> BLOCK_SHIFT) + 1), running: sharedIntegers(LINE * members) };
}

/**
 * One thread's claims on the blocks of a text. It never waits for one, so a thread that stands still holds up no other.
 * Atomic operations are slow, so a claim is not given back: all lapse at once when the thread begins its next lease.
 */
export class Claims {
  /** The running one. Lease 0 has always lapsed. */
  lease = 0;
  private readonly leases: Int32Array;
  private readonly running: Int32Array;
  private readonly member: number;
  /** By member, its running lease when this thread last looked. The earlier ones have lapsed. */
  private readonly seen: Int32Array;
  private readonly mostKept: number;
  private held = 0;

  constructor({ leases, running }: ClaimMemory, member: number) {
    this.leases = leases;
    this.running = running;
    this.member = member;
    this.seen = new Int32Array(running.length / LINE);
    this.mostKept = Math.floor((KEPT_SHARE * leases.length) / this.seen.length);
    this.reset(0, 0);
  }

  get blockCount(): number {
    return this.leases.length;
  }

  /** Claims the block of a position. False if another thread has it. */
  take(position: number): boolean {
    const block = position >> BLOCK_SHIFT;
    const lease = this.leases[block];
    return lease === this.lease || this.takeOver(block, lease);
  }

  hasLapsed(lease: number): boolean {
    const { seen } = this;
    const holder = lease % seen.length;
    if (lease >= seen[holder]) seen[holder] = Atomics.load(this.running, LINE * holder);
    return lease < seen[holder];
  }

  /** Ends a move. A few claims are kept, since a cursor stays in one block for several moves. */
  releaseIfMany(): void {
    if (this.held > this.mostKept) this.releaseAll();
  }

  releaseAll(): void {
    this.begin(Math.min(this.lease + this.seen.length, NO_LEASE));
  }

  /** Counts the leases from the start, and clears the blocks [first, last). All threads do it while none takes steps. */
  reset(first: number, last: number): void {
    const { leases, seen } = this;
    leases.fill(0, first, last);
    seen.fill(seen.length);
    this.begin(seen.length + this.member);
  }

  private begin(lease: number): void {
    this.lease = lease;
    this.held = 0;
    this.seen[this.member] = lease;
    Atomics.store(this.running, LINE * this.member, lease);
  }

  private takeOver(block: number, lease: number): boolean {
    if (!this.hasLapsed(lease) || this.lease === NO_LEASE) return false;
    this.held++;
    return Atomics.compareExchange(this.leases, block, lease, this.lease) === lease;
  }
}
