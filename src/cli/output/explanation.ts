import type { Choices, SearchPlan } from "../../engine/plan/plan.js";
import { listChoices, timeSpent } from "../../engine/plan/plan.js";
import type { JsonFlag, OutputFlags } from "../flags.js";
import { printUnderStatus, warn } from "./terminal.js";

const WIDTH = 14;

/** Prints each choice of a search as it is made, and at the end where the time went. */
export class Explanation {
  private readonly shown = new Set<string>();
  private readonly write: (line: string) => void;

  /** It keeps off standard output if that carries JSON or the scheme. */
  constructor({ json, output }: JsonFlag & OutputFlags) {
    this.write = json || output === "-" ? warn : printUnderStatus;
  }

  showChoices(choices: Choices): void {
    for (const [topic, { choice, reason }] of listChoices(choices)) {
      const line = `${topic.padEnd(WIDTH)}${choice}: ${reason}`;
      if (this.shown.has(line)) continue;
      this.shown.add(line);
      this.write(line);
    }
  }

  showAll(plan: SearchPlan): void {
    this.showChoices(plan);
    const spent = timeSpent(plan).map(([phase, time]) => `${phase} ${time}`);
    if (spent.length > 0) this.write(`${"time spent".padEnd(WIDTH)}${spent.join(", ")}`);
  }
}
