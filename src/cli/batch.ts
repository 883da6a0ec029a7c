import { BimacroError } from "../support/errors.js";
import { warn } from "./output/terminal.js";

/** Takes the error of one file. If it returns, the work goes on with the others. */
export type OnFault = (error: unknown) => void;

export const endAtFault: OnFault = (error) => {
  throw error;
};

/** Where there are several files, one that fails is reported, the others go on, and the exit status is 1. */
export function passOverAmong(files: string[]): OnFault {
  return (error) => {
    if (files.length < 2 || !(error instanceof BimacroError) || error.code === "INTERRUPTED") throw error;
    warn(error.message);
    process.exitCode ||= 1;
  };
}

/** What `check` makes of each file that passes it. All are checked before the work on any begins. */
export function checkEach<T>(files: string[], check: (file: string) => T, onFault: OnFault): T[] {
  return files.flatMap((file) => {
    try {
      return [check(file)];
    } catch (error) {
      onFault(error);
      return [];
    }
  });
}

/** Whether there are no rows because the inputs have failed. An empty table would then only replace a good one. */
export function hasNothingToShow(rows: unknown[]): boolean {
  return rows.length === 0 && process.exitCode === 1;
}
