import { readFileSync, statSync, utimes } from "node:fs";
import { hostname } from "node:os";
import { systemCode } from "../io/file-errors.js";
import { writeWhole } from "../io/write.js";
import { BimacroError } from "../support/errors.js";
import type { RunFolder } from "./folder.js";

const LOCK_FILE = "lock";
/** A process on another machine cannot be asked, so the holder touches its lock and others look at the time. */
const HEARTBEAT_MILLISECONDS = 15_000;
const SILENCE_MILLISECONDS = 120_000;

interface Holder {
  host: string;
  pid: number;
  /** Tells the process from a later one with its id, where the system says. */
  began: string | undefined;
}

/** Undefined without /proc; "ended" for a process that has ended and not been waited for. */
function startOf(pid: number): string | undefined {
  try {
    const [state, ...fields] = readFileSync(`/proc/${pid}/stat`, "latin1")
      .replace(/^.*\) /s, "")
      .split(" ");
    return state === "Z" ? "ended" : fields[18];
  } catch {
    return undefined;
  }
}

/** The live process that holds the folder, if any. */
export function holderOf(folder: RunFolder): Holder | undefined {
  let holder: Holder | undefined;
  try {
    holder = JSON.parse(readFileSync(folder.file(LOCK_FILE), "utf8")) as Holder;
    if (holder.host !== hostname())
      return Date.now() - statSync(folder.file(LOCK_FILE)).mtimeMs < SILENCE_MILLISECONDS ? holder : undefined;
    process.kill(holder.pid, 0);
    return startOf(holder.pid) === holder.began ? holder : undefined;
  } catch (error) {
    // No lock, a damaged one, or no such process; but a process of another user is alive.
    return systemCode(error) === "EPERM" ? holder : undefined;
  }
}

/** Keeps two processes from writing to one run. A lock whose process has died is taken over. */
export class RunLock {
  private readonly folder: RunFolder;
  private readonly heartbeat: NodeJS.Timeout;

  constructor(folder: RunFolder) {
    const path = folder.file(LOCK_FILE);
    const busy = (where: string): BimacroError =>
      new BimacroError("RUN_BUSY", `run ${folder.id} is still going, in ${where}`);
    const wasLocked = folder.has(LOCK_FILE);
    const holder = holderOf(folder);
    if (holder !== undefined) throw busy(`process ${holder.pid} on ${holder.host}`);
    if (wasLocked) folder.remove(LOCK_FILE);
    try {
      writeWhole(path, JSON.stringify({ host: hostname(), pid: process.pid, began: startOf(process.pid) }), false);
    } catch (error) {
      throw error instanceof BimacroError && error.code === "FILE_EXISTS" ? busy("another process") : error;
    }
    for (const name of folder.list()) if (name.endsWith(".tmp")) folder.remove(name);
    this.folder = folder;
    // A missed beat only matters to other machines, and the next one makes up for it.
    this.heartbeat = setInterval(
      () => utimes(path, new Date(), new Date(), () => undefined),
      HEARTBEAT_MILLISECONDS,
    ).unref();
  }

  release(): void {
    clearInterval(this.heartbeat);
    this.folder.remove(LOCK_FILE);
  }
}
