import { totalmem } from "node:os";
import { expect, test } from "vitest";
import { spareMemory, usableCores } from "../../src/support/machine.js";
import { workspace } from "../shell.js";
import { babble } from "../texts.js";

const MEMINFO = { "/proc/meminfo": "MemFree: 10 kB\nMemAvailable:   1000 kB\n" };
const system = (cgroup, files) => (path) =>
  ({ ...MEMINFO, "/proc/self/cgroup": cgroup })[path] ?? files[path.replace("/sys/fs/cgroup/", "")];

test.each([
  ["no cgroup", undefined, {}, 1_024_000],
  ["a cgroup that cannot be read", "0::/a/b\n", {}, 1_024_000],
  ["no limit", "0::/\n", { "memory.max": "max\n", "memory.current": "500\n" }, 1_024_000],
  [
    "a limit filled with cache",
    "0::/\n",
    {
      "memory.max": "900\n",
      "memory.current": "890\n",
      "memory.stat": "anon 90\ninactive_file 500\nactive_file 300\n",
    },
    810,
  ],
  [
    "a limit on a parent",
    "0::/a/b\n",
    { "a/b/memory.max": "max\n", "a/memory.max": "700\n", "a/memory.current": "200\n" },
    500,
  ],
  ["a soft limit", "0::/\n", { "memory.max": "max\n", "memory.high": "600\n", "memory.current": "200\n" }, 400],
  [
    "version 1, and a limit on a parent that is out of sight",
    "4:memory:/\n",
    {
      "memory/memory.limit_in_bytes": "9223372036854771712\n",
      "memory/memory.usage_in_bytes": "100\n",
      "memory/memory.stat": "cache 0\nhierarchical_memory_limit 900\n",
    },
    800,
  ],
  [
    "version 1",
    "4:memory:/docker/x\n0::/\n",
    {
      "memory/memory.limit_in_bytes": "900\n",
      "memory/memory.usage_in_bytes": "800\n",
      "memory/memory.stat": "inactive_file 1\ntotal_inactive_file 600\n",
    },
    700,
  ],
])("the spare memory with %s", (_, cgroup, files, bytes) => {
  expect(spareMemory(system(cgroup, files), "linux")).toBe(bytes);
});

test("on macOS the cache does not count as used", () => {
  expect(spareMemory(() => undefined, "darwin")).toBeGreaterThan(0.75 * totalmem() - 2 * process.memoryUsage.rss());
});

test.each([
  ["no cgroup", undefined, {}, 64],
  ["no quota", "0::/\n", { "cpu.max": "max 100000\n" }, 64],
  ["a quota", "0::/a\n", { "cpu.max": "150000 100000\n" }, 2],
  ["a quota above the cores", "0::/\n", { "cpu.max": "9900000 100000\n" }, 64],
  ["version 1", "1:cpu,cpuacct:/\n", { "cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n" }, 1],
  [
    "version 1 without a quota",
    "1:cpu:/\n",
    { "cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n" },
    64,
  ],
])("the usable cores with %s", (_, cgroup, files, cores) => {
  expect(usableCores(system(cgroup, files), 64)).toBe(cores);
});

test.each(["search text", "sweep text --seeds 1", "solve text"])("--memory overrides the estimate: %s", (command) => {
  workspace({ text: babble(100_000) }).fails(`${command} --memory 1M`, 1, /--memory allows 1\.0 MiB/);
});
