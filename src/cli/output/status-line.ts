import { formatSeconds } from "../../support/wording.js";
import { canRewriteLine } from "./terminal.js";

const REDRAW_MILLISECONDS = 100;

/** Runs `work` under one line on standard error that keeps rewriting itself. In a pipe there is none. */
export async function withStatusLine<T>(work: (show: (status: string) => void) => Promise<T>): Promise<T> {
  const { stderr } = process;
  if (!canRewriteLine()) return work(() => undefined);
  let status = "";
  const timer = setInterval(() => {
    const line = `${formatSeconds(process.uptime())}  ${status}`;
    stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
  }, REDRAW_MILLISECONDS);
  try {
    return await work((latest) => {
      status = latest;
    });
  } finally {
    clearInterval(timer);
    stderr.write("\r\x1b[K");
  }
}

/** `withStatusLine` for a status that never changes. */
export function withStatus<T>(status: string, work: () => Promise<T>): Promise<T> {
  return withStatusLine((show) => {
    show(status);
    return work();
  });
}
