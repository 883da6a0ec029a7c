import { interruptedEarly } from "./cancellation.js";
import { Thread } from "./pool.js";

/** A further thread, for work that no step may wait for. It starts when it is first needed, and takes one job at a time. */
export class SideThread {
  /** Undefined until it has started. */
  thread: Thread | undefined;
  private last: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  run<T>(job: (thread: Thread) => Promise<T>): Promise<T> {
    const result = this.last.then(() => {
      if (this.isClosed) throw interruptedEarly();
      if (this.thread === undefined || this.thread.isDead) this.thread = new Thread();
      return job(this.thread);
    });
    // A job may outlast all who wait for it, and its failure is then no one's concern.
    this.last = Promise.allSettled([result]);
    return result;
  }

  /** Gives the thread and its memory back once the jobs so far are done. A later job starts another. */
  rest(): void {
    this.last = this.last.then(() => this.thread?.close());
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.thread?.close();
  }
}
