import { isAnyArrayBuffer } from "node:util/types";
import { INDEX_BYTES } from "../engine/plan/costs.js";
import { IndexedText } from "../engine/text/indexed-text.js";

import type { Text } from "../support/text.js";
import type { Unit } from "../support/units.js";

const MOST_OPEN_TEXTS = 64;

/** A text that is loaded only if it is not open, and only once there is room for it. */
export interface TextSource {
  sha256: string;
  unit: Unit;
  length: number;
  /** The memory that loading it takes: none if its owner holds it in shared memory anyway. */
  cost: number;
  load(): Promise<Text>;
}

/** The hash alone does not tell a file of `u32` from its bytes. */
export function keyOf({ sha256, unit = "byte" }: { sha256: string; unit?: Unit }): string {
  return `${unit} ${sha256}`;
}

/** A text with all that has been worked out from it, and what that takes. */
export class OpenText {
  readonly loaded: Promise<IndexedText>;
  /** The jobs that are running on it. */
  users = 0;
  /** Of the text or the kernel that its latest job began on, or is expected to. */
  workedLength: number;
  private readonly cost: number;
  private indexed: IndexedText | undefined;
  /** Its indexes, kernels, parses and proofs, as the last job left them. */
  private derivedBytes = 0;

  constructor({ sha256, cost, load }: TextSource, workedLength: number) {
    this.cost = cost;
    this.workedLength = workedLength;
    this.loaded = load().then((text) => {
      this.indexed = new IndexedText(text, sha256);
      return this.indexed;
    });
  }

  get isLoaded(): boolean {
    return this.indexed !== undefined;
  }

  /** An index that a running job has yet to build counts already. */
  get bytes(): number {
    const positions = Math.max(
      (this.indexed?.levels ?? []).reduce((sum, { length }) => sum + length, 0),
      this.users > 0 ? this.workedLength : 0,
    );
    return this.cost + Math.max(this.derivedBytes, INDEX_BYTES * positions);
  }

  weigh(): void {
    this.derivedBytes = bufferBytesIn(this.indexed) - (this.indexed?.symbols.byteLength ?? 0);
  }
}

/** The texts that a runner keeps for later jobs. */
export class OpenTexts {
  /** The least recently used first. */
  private readonly texts = new Map<string, OpenText>();

  get bytes(): number {
    return [...this.texts.values()].reduce((sum, { bytes }) => sum + bytes, 0);
  }

  get(key: string): OpenText | undefined {
    return this.texts.get(key);
  }

  /** The text stays open at least until `release`. */
  use(source: TextSource, workedLength: number): OpenText {
    const text = this.texts.get(keyOf(source)) ?? new OpenText(source, workedLength);
    this.texts.delete(keyOf(source));
    this.texts.set(keyOf(source), text);
    text.users++;
    return text;
  }

  /** A text that failed to load is forgotten, so that the next job tries again. */
  release(key: string): void {
    const text = this.texts.get(key) as OpenText;
    text.users--;
    text.weigh();
    if (text.users === 0 && !text.isLoaded) this.texts.delete(key);
  }

  /** Drops unused texts, but not `wanted`, until all take at most `limit` bytes. Returns the bytes dropped. */
  trim(limit: number, wanted: string): number {
    const before = this.bytes;
    for (const [key, { users }] of this.texts) {
      if (this.texts.size <= MOST_OPEN_TEXTS && this.bytes <= limit) break;
      if (users === 0 && key !== wanted) this.texts.delete(key);
    }
    return before - this.bytes;
  }
}

/** The bytes of all buffers that can be reached from `root`, each counted once. */
function bufferBytesIn(root: unknown): number {
  const reached = new Set<unknown>([root]);
  let bytes = 0;
  for (const value of reached) {
    if (isAnyArrayBuffer(value)) bytes += value.byteLength;
    else if (ArrayBuffer.isView(value)) reached.add(value.buffer);
    else if (typeof value === "object" && value !== null)
      for (const part of value instanceof Map ? value.values() : Object.values(value)) reached.add(part);
  }
  return bytes;
}
