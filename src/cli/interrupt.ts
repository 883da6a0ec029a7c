import { warn } from "./output/terminal.js";

const INTERRUPTED = 130;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** npm hands a Ctrl-C on to a process that got it already, so a second signal this soon is the same one. */
const ECHO_MILLISECONDS = 1000;

/** From now on Ctrl-C aborts the returned signal, so that the work can be saved. A second one exits at once. */
export function catchInterrupts(): AbortSignal {
  const controller = new AbortController();
  let first = 0;
  const onSignal = (): void => {
    if (controller.signal.aborted && Date.now() - first > ECHO_MILLISECONDS) process.exit(INTERRUPTED);
    if (!controller.signal.aborted) warn("stopping; a second Ctrl-C quits without saving");
    process.exitCode = INTERRUPTED;
    controller.abort();
    first ||= Date.now();
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return controller.signal;
}
