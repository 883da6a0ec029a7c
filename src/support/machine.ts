import { readFileSync } from "node:fs";
import { availableParallelism, freemem, totalmem } from "node:os";

/** What the machine, or the container that the process runs in, has to give. Node 20's own figures ignore parts of a cgroup. */

/** The content of a file, or undefined if it cannot be read. */
type SystemFiles = (path: string) => string | undefined;

const readSystemFile: SystemFiles = (path) => {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return undefined;
  }
};

/** macOS counts its cache as used, and gives it up on demand, so the estimate there starts from all of the memory. */
const USABLE_ON_MACOS = 0.75;

/** The process's cgroup for a controller and all groups above it, as readers of their files. Each may set a limit. */
function cgroupsOf(controller: string, files: SystemFiles): SystemFiles[] {
  return (files("/proc/self/cgroup") ?? "").split("\n").flatMap((line) => {
    const [, controllers, path] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
    if (path === undefined || (controllers !== "" && !controllers.split(",").includes(controller))) return [];
    const parts = [`/sys/fs/cgroup${controllers === "" ? "" : `/${controller}`}`, ...path.split("/").filter(Boolean)];
    return parts.map(
      (_, depth): SystemFiles =>
        (name) =>
          files([...parts.slice(0, depth + 1), name].join("/")),
    );
  });
}

/** The least of the figures that are known. */
function leastOf(figures: number[]): number {
  return Math.min(...figures.filter((figure) => !Number.isNaN(figure)));
}

/** Bytes that can still be had, counting the cache that the kernel would drop for them. */
export function spareMemory(files: SystemFiles = readSystemFile, platform: string = process.platform): number {
  if (platform === "darwin") return Math.max(freemem(), USABLE_ON_MACOS * totalmem() - process.memoryUsage.rss());
  const kibibytes = /^MemAvailable:\s*(\d+)/m.exec(files("/proc/meminfo") ?? "")?.[1];
  const inGroups = cgroupsOf("memory", files).map((group) => {
    const used = Number(group("memory.current") ?? group("memory.usage_in_bytes") ?? 0);
    const counts = group("memory.stat") ?? "";
    // Above `memory.high` a process is slowed to a crawl. Version 1 states the limits of groups that are out of sight.
    const inherited = /^hierarchical_memory_limit (\d+)/m.exec(counts)?.[1];
    const limits = [...["memory.max", "memory.high", "memory.limit_in_bytes"].map(group), inherited];
    const limit = leastOf(limits.map((figure) => Number.parseFloat(figure ?? "")));
    const countOf = (name: string): number =>
      Number(
        (new RegExp(`^total_${name} (\\d+)`, "m").exec(counts) ??
          new RegExp(`^${name} (\\d+)`, "m").exec(counts))?.[1] ?? 0,
      );
    return Math.max(0, limit - Math.max(0, used - countOf("inactive_file") - countOf("active_file")));
  });
  return leastOf([kibibytes === undefined ? freemem() : 1024 * Number(kibibytes), ...inGroups]);
}

/** The cores that the process may run on, or fewer if its quota of CPU time would not keep them busy. */
export function usableCores(files: SystemFiles = readSystemFile, cores: number = availableParallelism()): number {
  const quotas = cgroupsOf("cpu", files).map((group) => {
    const [quota, period] = (
      group("cpu.max")?.split(" ") ?? [group("cpu.cfs_quota_us"), group("cpu.cfs_period_us")]
    ).map(Number);
    return quota > 0 && period > 0 ? Math.ceil(quota / period) : Number.NaN;
  });
  return leastOf([cores, ...quotas]);
}
