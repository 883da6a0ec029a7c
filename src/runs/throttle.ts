import { now } from "../engine/threads/clock.js";

/** Spaces out a repeated task, so that it takes a small share of the time however long it turns out to be. */
export class Throttle {
  private readonly interval: number;
  private next: number;

  constructor(interval: number, first: number = interval) {
    this.interval = interval;
    this.next = now() + first;
  }

  isDue(): boolean {
    return now() >= this.next;
  }

  run(task: () => void): void {
    const began = now();
    try {
      task();
    } finally {
      this.next = now() + Math.max(this.interval, 30 * (now() - began));
    }
  }
}
