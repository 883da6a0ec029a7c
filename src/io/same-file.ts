import type { BigIntStats } from "node:fs";
import { fstatSync, realpathSync, statSync } from "node:fs";
import { devNull } from "node:os";
import { basename, dirname } from "node:path";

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

/** Whether both lead to one regular file. A number is a file descriptor. */
export function isSameFile(first: string | number, second: string): boolean {
  const stats = statsOf(first);
  return stats?.isFile() === true && (first === second || areOne(stats, statsOf(second)));
}

/** Whether a file at this path, in a folder that exists, would be among those that `folder` stands for. */
export function liesIn(path: string, folder: string): boolean {
  if (statsOf(folder)?.isDirectory() !== true || basename(path).startsWith(".")) return false;
  return realpathSync.native(dirname(path)) === realpathSync.native(folder);
}

/** Whether the path, such as /dev/stdout, leads to where standard output goes. */
export function isStandardOutput(path: string): boolean {
  const stats = statsOf(path);
  return areOne(stats, statsOf(1)) && !areOne(stats, statsOf(devNull));
}
