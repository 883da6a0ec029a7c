/** Results that are worked out once, however many runs ask for them. */
export class Memo {
  /** The results that have come. A promise hides its value, also from whoever weighs the text. */
  private readonly settled = new Map<string, unknown>();
  private readonly results = new Map<string, Promise<unknown>>();

  /** Beyond `most` results, the oldest is forgotten. */
  constructor(private readonly most = Number.POSITIVE_INFINITY) {}

  once<T>(key: string, work: () => Promise<T>): Promise<T> {
    if (!this.results.has(key)) {
      for (const old of this.results.keys()) if (this.results.size >= this.most) this.forget(old);
      const result = work();
      this.results.set(key, result);
      // Work that has failed with its thread may succeed on another.
      result.then(
        (value) => this.results.get(key) === result && this.settled.set(key, value),
        () => this.results.get(key) === result && this.forget(key),
      );
    }
    return this.results.get(key) as Promise<T>;
  }

  /** For work that gives undefined if it is cancelled. Work that another run's cancellation cut short is begun again. */
  async onceUncancelled<T>(key: string, work: () => Promise<T | undefined>): Promise<T | undefined> {
    const isBorrowed = this.results.has(key);
    const result = await this.once(key, async () => {
      const made = await work();
      if (made === undefined) this.forget(key);
      return made;
    });
    return result === undefined && isBorrowed ? this.onceUncancelled(key, work) : result;
  }

  /** Undefined until the result has come. */
  known<T>(key: string): T | undefined {
    return this.settled.get(key) as T | undefined;
  }

  private forget(key: string): void {
    this.results.delete(key);
    this.settled.delete(key);
  }
}
