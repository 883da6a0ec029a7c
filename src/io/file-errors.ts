import { BimacroError, messageOf } from "../support/errors.js";

const CAUSES: Record<string, string> = {
  EACCES: "permission denied",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be too large",
  EISDIR: "it is a folder, not a file",
  ELOOP: "its symbolic links go round in a circle",
  ENAMETOOLONG: "the name is too long",
  ENOENT: "no such file or folder",
  ENOSPC: "the disk is full",
  ENOTDIR: "a part of the path is not a folder",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
};

export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Runs `work`, and rewords what the operating system says about `path`. */
export function onFile<T>(verb: "read" | "write", path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileFault(verb, path, error);
  }
}

export function fileFault(verb: "read" | "write", path: string, error: unknown): BimacroError {
  if (error instanceof BimacroError) return error;
  const cause = CAUSES[systemCode(error) ?? ""] ?? messageOf(error);
  return new BimacroError(verb === "read" ? "CANNOT_READ" : "CANNOT_WRITE", `cannot ${verb} ${path}: ${cause}`, {
    cause: error,
  });
}
