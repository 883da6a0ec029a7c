import { writeSync } from "node:fs";

// Loaded into a measured process with --import: reports its peak memory, in bytes, on file descriptor 3.
process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS * 1024)));
