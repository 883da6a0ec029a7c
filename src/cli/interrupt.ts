import { existsSync } from "node:fs";
import { isatty } from "node:tty";
import { isFolder, isRegularFile } from "../io/read.js";
import { warn } from "./output/terminal.js";

const INTERRUPTED_STATUS = 130;
/** npm forwards a Ctrl-C that the process has already received, so two signals this close count as one. */
const SAME_INTERRUPT_MILLISECONDS = 1000;
const STOPPING = {
  SIGINT: "stopping; a second Ctrl-C quits without saving",
  SIGTERM: "stopping on SIGTERM; a second one quits without saving",
  SIGHUP: "stopping, as the terminal has hung up; under nohup a run goes on",
};

/** Node takes back what nohup has done to SIGHUP. But nohup also leaves no output on a terminal, and that can be seen. */
const NEEDS_TERMINAL = isatty(1) || isatty(2);

/** A command that writes to no terminal goes on when the user logs out. */
export function outliveHangUps(): void {
  if (!NEEDS_TERMINAL) process.on("SIGHUP", () => undefined);
}

/** From now on Ctrl-C aborts the returned signal, so that the work can be saved. A second one exits at once. */
export function catchInterrupts(): AbortSignal {
  const controller = new AbortController();
  let firstSignalAt = 0;
  const onSignal = (signal: keyof typeof STOPPING): void => {
    if (controller.signal.aborted && signal !== "SIGHUP" && Date.now() - firstSignalAt > SAME_INTERRUPT_MILLISECONDS)
      process.exit(INTERRUPTED_STATUS);
    if (!controller.signal.aborted) warn(STOPPING[signal]);
    process.exitCode = INTERRUPTED_STATUS;
    controller.abort();
    firstSignalAt ||= Date.now();
  };
  process.on("SIGINT", onSignal).on("SIGTERM", onSignal);
  if (NEEDS_TERMINAL) process.on("SIGHUP", onSignal);
  return controller.signal;
}

/**
 * Like `catchInterrupts` after `read`. Files are sure to end, so a Ctrl-C while they are read is kept for the work,
 * which it then ends as soon as that has begun.
 */
export async function readWithInterrupts<T>(files: string[], read: () => Promise<T>): Promise<[T, AbortSignal]> {
  const early = files.every((file) => existsSync(file) && (isFolder(file) || isRegularFile(file)))
    ? catchInterrupts()
    : undefined;
  const input = await read();
  return [input, early?.aborted ? AbortSignal.timeout(0) : (early ?? catchInterrupts())];
}
