import type { BigIntStats } from "node:fs";
import { fstatSync, statSync } from "node:fs";
import { devNull } from "node:os";

/** In big integers, since Windows has inode numbers that a double cannot tell apart. Some file systems give every file 0. */
function areOne(first: BigIntStats | undefined, second: BigIntStats | undefined): boolean {
  return first !== undefined && first.ino !== 0n && first.ino === second?.ino && first.dev === second.dev;
}

function statsOf(file: string | number): BigIntStats | undefined {
  try {
    return typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Whether both paths lead to one regular file. */
export function isSameFile(first: string, second: string): boolean {
  const stats = statsOf(first);
  return stats?.isFile() === true && (first === second || areOne(stats, statsOf(second)));
}

/** Whether the path, such as /dev/stdout, leads to where standard output goes. */
export function isStandardOutput(path: string): boolean {
  const stats = statsOf(path);
  return areOne(stats, statsOf(1)) && !areOne(stats, statsOf(devNull));
}
