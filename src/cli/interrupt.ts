import { warn } from "./output/terminal.js";

const INTERRUPTED_STATUS = 130;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** npm forwards a Ctrl-C that the process has already received, so two signals this close count as one. */
const SAME_INTERRUPT_MILLISECONDS = 1000;

/** From now on Ctrl-C aborts the returned signal, so that the work can be saved. A second one exits at once. */
export function catchInterrupts(): AbortSignal {
  const controller = new AbortController();
  let firstSignalAt = 0;
  const onSignal = (): void => {
    if (controller.signal.aborted && Date.now() - firstSignalAt > SAME_INTERRUPT_MILLISECONDS)
      process.exit(INTERRUPTED_STATUS);
    if (!controller.signal.aborted) warn("stopping; a second Ctrl-C quits without saving");
    process.exitCode = INTERRUPTED_STATUS;
    controller.abort();
    firstSignalAt ||= Date.now();
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return controller.signal;
}
