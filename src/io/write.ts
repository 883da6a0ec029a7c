import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { dirname, join, sep } from "node:path";
import { isUint8Array } from "node:util/types";
import { BimacroError } from "../support/errors.js";
import { fileFault, onFile, systemCode } from "./file-errors.js";

/** What to write: whole, or in pieces, since a string holds at most 512 MiB. */
export type Content = string | Uint8Array | Iterable<string | Uint8Array>;

const CHUNK = 1 << 26;
const OWNER_ONLY = 0o600;

export function piecesOf(content: Content): Iterable<string | Uint8Array> {
  return typeof content === "string" || isUint8Array(content) ? [content] : content;
}

/** Throws now what `writeWhole` would throw later, as far as that can be known. */
export function checkWritable(path: string, force: boolean): void {
  onFile("write", path, () => {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory() || path.endsWith("/") || path.endsWith(sep))
      throw fileFault("write", path, { code: "EISDIR" });
    if (stats?.isFile() && !force) throw alreadyThere(path);
    if (stats !== undefined && !stats.isFile()) return;
    const probe = temporaryBeside(stats === undefined ? path : fs.realpathSync(path));
    fs.closeSync(fs.openSync(probe, "wx"));
    fs.rmSync(probe);
  });
}

export interface FileTraits {
  mode: number;
  uid: number;
  gid: number;
  atime: Date;
  mtime: Date;
}

/**
 * Writes a file whole or not at all. A device or a pipe, which cannot be replaced, is written to directly.
 * The file gets the mode, owner and times of `source`; without one, the mode and owner of the file that it replaces.
 */
export function writeWhole(path: string, content: Content, force: boolean, source?: FileTraits): void {
  onFile("write", path, () => {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (stats !== undefined && !stats.isFile()) return writePieces(fs.openSync(path, "w"), content, false);
    const target = stats === undefined ? path : fs.realpathSync(path);
    const temporary = temporaryBeside(target);
    try {
      const model = source ?? stats;
      writePieces(fs.openSync(temporary, "wx", model && OWNER_ONLY), content, true);
      if (source !== undefined) whereAllowed(() => fs.utimesSync(temporary, source.atime, source.mtime));
      if (model !== undefined) copyAccess(model, temporary);
      if (force) fs.renameSync(temporary, target);
      else moveUnlessTaken(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  });
}

/** A mode that is given when a file is opened loses bits to the umask, so it is set afterwards. */
function copyAccess({ mode, uid, gid }: FileTraits, path: string): void {
  whereAllowed(() => fs.chownSync(path, -1, gid));
  whereAllowed(() => fs.chmodSync(path, mode & 0o777));
  whereAllowed(() => fs.chownSync(path, uid, -1));
}

/** Only root may give a file away, and some file systems keep no owners or modes. */
function whereAllowed(change: () => void): void {
  try {
    change();
  } catch (error) {
    if (!["EPERM", "EACCES", "EINVAL", "ENOSYS", "ENOTSUP"].includes(systemCode(error) ?? "")) throw error;
  }
}

function temporaryBeside(path: string): string {
  return join(dirname(path), `.bimacro-${randomBytes(6).toString("hex")}.tmp`);
}

function writePieces(file: number, content: Content, durable: boolean): void {
  try {
    for (const piece of piecesOf(content)) {
      const bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
      for (let done = 0; done < bytes.length; )
        done += fs.writeSync(file, bytes, done, Math.min(CHUNK, bytes.length - done));
    }
    if (durable) fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
}

/** A hard link fails if the name is taken, where a rename would replace the file. Not every file system has them. */
function moveUnlessTaken(temporary: string, target: string): void {
  try {
    fs.linkSync(temporary, target);
  } catch (error) {
    if (systemCode(error) === "EEXIST" || fs.existsSync(target)) throw alreadyThere(target);
    fs.renameSync(temporary, target);
  }
}

function alreadyThere(path: string): BimacroError {
  return new BimacroError("FILE_EXISTS", `${path} already exists; use --force to replace it`);
}
