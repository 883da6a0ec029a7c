import { sha256InParts, sha256Of } from "../../scheme/digest.js";
import { shareText } from "../../support/shared-memory.js";
import { Kernels } from "./kernels.js";
import { Memo } from "./memo.js";
import { WholeText } from "./whole-text.js";

/** A text in shared memory. Its parts hold what has been worked out from it: each thing once, however many runs ask. */
export class IndexedText {
  readonly bytes: Uint8Array;
  readonly length: number;
  readonly whole: WholeText;
  readonly kernels: Kernels;
  /** The proofs that the runs of a batch share. */
  readonly proofs = new Memo();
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

  /** The positions of all the indexes that it holds. */
  get indexedLength(): number {
    return this.whole.indexedLength + this.kernels.indexedLength;
  }
}
