import { BimacroError, type ErrorCode, messageOf } from "../support/errors.js";

/** A result or a fault on its way between threads. A thrown error would arrive without its code. */
export type Answer<T> = { value: T } | { code: ErrorCode; message: string };

export function answerOf<T>(work: Promise<T>): Promise<Answer<T>> {
  return work.then(
    (value) => ({ value }),
    (error: unknown) => ({ code: faultCode(error), message: messageOf(error) }),
  );
}

export function unwrap<T>(answer: Answer<T>): T {
  if ("value" in answer) return answer.value;
  throw new BimacroError(answer.code, answer.message);
}

export function faultCode(error: unknown): ErrorCode {
  return error instanceof BimacroError ? error.code : "THREAD_FAILED";
}
