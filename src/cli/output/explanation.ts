import type { Choices, SearchPlan, Topic } from "../../engine/plan/plan.js";
import { TOPICS, timeSpent } from "../../engine/plan/plan.js";
import type { JsonFlag, OutputFlags } from "../flags.js";
import { printUnderStatus, warn } from "./terminal.js";

const WIDTH = 14;

/** Prints each choice of a search as it is made, and at the end where the time went. */
export class Explanation {
  private readonly shown = new Map<Topic, string>();
  private readonly write: (line: string) => void;

  /** It keeps off standard output if that carries JSON or the scheme. */
  constructor({ json, output }: JsonFlag & OutputFlags) {
    this.write = json || output === "-" ? warn : printUnderStatus;
  }

  showChoices(choices: Choices): void {
    for (const topic of TOPICS) {
      const made = choices[topic];
      const line = made && `${topic.padEnd(WIDTH)}${made.choice}: ${made.reason}`;
      if (line === undefined || line === this.shown.get(topic)) continue;
      this.shown.set(topic, line);
      this.write(line);
    }
  }

  showAll(plan: SearchPlan): void {
    this.showChoices(plan);
    const spent = timeSpent(plan).map(([phase, time]) => `${phase} ${time}`);
    if (spent.length > 0) this.write(`${"time spent".padEnd(WIDTH)}${spent.join(", ")}`);
  }
}
