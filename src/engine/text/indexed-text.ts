import { sha256InParts, sha256Of } from "../../scheme/digest.js";
import { shareText } from "../../support/shared-memory.js";
import { Kernels } from "./kernels.js";
import { Memo } from "./memo.js";
import { WholeText } from "./whole-text.js";

const KEPT_STARTS = 4;

/** A text in shared memory. Its parts hold what has been worked out from it: each thing once, however many runs ask. */
export class IndexedText {
  readonly bytes: Uint8Array;
  readonly length: number;
  readonly whole: WholeText;
  readonly kernels: Kernels;
  /** The proofs that the runs of a batch share. */
  readonly proofs = new Memo();
  private readonly limitedStarts = new Memo();
  private readonly limitedKeys: string[] = [];
  private digest: string | undefined;

  constructor(text: Uint8Array, sha256?: string) {
    this.bytes = shareText(text);
    this.length = text.length;
    this.whole = new WholeText(this.bytes);
    this.kernels = new Kernels(this.bytes);
    this.digest = sha256;
  }

  get sha256(): string {
    this.digest ??= sha256Of(this.bytes);
    return this.digest;
  }

  /** Like `sha256`, without holding up other events. */
  async hash(): Promise<string> {
    this.digest ??= await sha256InParts(this.bytes);
    return this.digest;
  }

  /** Each may have a kernel of its own, so only the latest few are kept. One that was made in haste is not kept at all. */
  async limitedStart<Start>(key: string, make: () => Promise<Start>, wasHasty: () => boolean): Promise<Start> {
    if (!this.limitedKeys.includes(key)) this.limitedKeys.push(key);
    for (const old of this.limitedKeys.splice(0, this.limitedKeys.length - KEPT_STARTS)) this.limitedStarts.forget(old);
    let own: Start | undefined;
    const kept = await this.limitedStarts.onceUncancelled(key, async () => {
      own = await make();
      return wasHasty() ? undefined : own;
    });
    return kept ?? (own as Start);
  }

  /** The positions of all the indexes that it holds. */
  get indexedLength(): number {
    return this.whole.indexedLength + this.kernels.indexedLength;
  }
}
