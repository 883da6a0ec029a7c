import type { Mark } from "../levels/stay.js";
import type { SearchState } from "../rounds/state.js";

/** What the chains have gained on their present level, which tells what their time is worth. */
export class Gains {
  /** The best size after each round, by the seconds since they came there. */
  private marks: { seconds: number; size: number }[] = [];
  private since: Mark | undefined;

  note({ best, annealedSeconds, stay, trial, level }: Readonly<SearchState>): void {
    if (stay.began !== this.since) [this.since, this.marks] = [stay.began, []];
    if (trial === undefined || trial.level === level)
      this.marks.push({ seconds: annealedSeconds - stay.began.seconds, size: best.size });
  }

  get seconds(): number {
    return this.marks.at(-1)?.seconds ?? 0;
  }

  /** Those of them that were not before a checkpoint. */
  get watchedSeconds(): number {
    return this.seconds - (this.marks[0]?.seconds ?? 0);
  }

  /** The phrases that they have lately saved with each doubling of their time. */
  get perDoubling(): number {
    const { marks, seconds } = this;
    if (this.watchedSeconds <= 0) return 0;
    const halfway = marks.findLast((mark) => mark.seconds <= seconds / 2) ?? marks[0];
    return (halfway.size - marks[marks.length - 1].size) / Math.log2(seconds / Math.max(halfway.seconds, seconds / 4));
  }
}
