import { existsSync, readFileSync, writeSync } from "node:fs";

const STATUS = "/proc/self/status";

/** On Linux `maxRSS` begins at the size of the parent process, and the status does not. */
function peakKilobytes(): number {
  const fromStatus = existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))?.[1] : undefined;
  return Number(fromStatus ?? process.resourceUsage().maxRSS);
}

// Loaded into a measured process with --import: reports its peak memory, in bytes, on file descriptor 3.
process.on("exit", () => writeSync(3, String(peakKilobytes() * 1024)));
