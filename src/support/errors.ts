import { isNativeError } from "node:util/types";

/** Stable names of what can go wrong. The messages beside them may be reworded. */
export type ErrorCode =
  | "BAD_OPTION"
  | "BAD_FORMAT"
  | "CANNOT_READ"
  | "CANNOT_WRITE"
  | "CLUSTER_FAILED"
  | "FILE_EXISTS"
  | "INTERRUPTED"
  | "INVALID_CERTIFICATE"
  | "INVALID_GRAMMAR"
  | "INVALID_SCHEME"
  | "NEWER_VERSION"
  | "NO_SUCH_RUN"
  | "OUT_OF_MEMORY"
  | "RUN_BUSY"
  | "THREAD_FAILED"
  | "TOO_HIGH"
  | "TOO_LARGE"
  | "WRONG_TEXT";

/** The one error that the library throws for bad input and failed runs. */
export class BimacroError extends Error {
  override readonly name: string = "BimacroError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error || isNativeError(error) ? error.message : String(error);
}

/** Throws `error` again, with `subject` (a file name, as a rule) in front if it is one of our faults. */
export function blame(subject: string, error: unknown): never {
  if (!(error instanceof BimacroError)) throw error;
  throw new BimacroError(error.code, `${subject}: ${error.message}`, { cause: error });
}

/** Runs `work`, and blames `subject` for the faults that it finds. */
export function about<T>(subject: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    return blame(subject, error);
  }
}
