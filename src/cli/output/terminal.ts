import { once } from "node:events";
import { fileFault, systemCode } from "../../io/file-errors.js";
import { printable } from "../../support/wording.js";

const ERASE_LINE = "\r\x1b[K";

export function print(...lines: (string | string[])[]): void {
  process.stdout.write(
    lines
      .flat()
      .map((line) => `${printable(line)}\n`)
      .join(""),
  );
}

/** JSON leaves some control characters as they are, so those are escaped here. */
export function printJson(value: unknown): void {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  process.stdout.write(`${JSON.stringify(value).replace(/[\p{Cc}\p{Bidi_Control}]/gu, escaped)}\n`);
}

/** Whether standard error is a terminal on which a line can be rewritten. */
export function canRewriteLine(): boolean {
  return process.stderr.isTTY && process.env.TERM !== "dumb";
}

/** Like `print`, while a status line may be showing. */
export function printUnderStatus(line: string): void {
  if (canRewriteLine()) process.stderr.write(ERASE_LINE);
  print(line);
}

export function warn(message: string): void {
  // A Redis URL that was typed in the wrong place is quoted in the error, and its password must not be.
  const withoutPasswords = message.replace(/(rediss?:\/\/)(?!:PASSWORD@HOST)\S*@/g, "$1***@");
  const eraseStatusLine = canRewriteLine() ? ERASE_LINE : "";
  process.stderr.write(`${eraseStatusLine}bimacro: ${printable(withoutPasswords)}\n`);
}

let hasLostStdout = false;

/** Writes to standard output, and waits if that is full. Once it has failed, nothing more is written. */
export async function writeToStdout(pieces: Iterable<string | Uint8Array>): Promise<void> {
  for (const piece of pieces) {
    if (hasLostStdout) return;
    // `handleStreamErrors` reports the failure.
    if (!process.stdout.write(piece)) await Promise.allSettled([once(process.stdout, "drain")]);
  }
}

/** Other work goes on when printing fails: quietly if a reader such as `head` has closed the pipe, and else with an error. */
export function handleStreamErrors(): void {
  process.stdout.on("error", (error) => {
    if (!hasLostStdout && systemCode(error) !== "EPIPE") {
      warn(fileFault("write", "standard output", error).message);
      process.exitCode = 1;
    }
    hasLostStdout = true;
  });
  // With standard error gone there is nowhere left to say so, and the work should still be finished.
  process.stderr.on("error", () => undefined);
}

/** In a table, for a line that was not reached. */
export const NO_RESULT = "-";

/** The lines of a table. The columns whose indices are in `leftAligned` are aligned left, and the others right. */
export function table(rows: string[][], leftAligned: number[] = [0]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, column) => cells.reduce((most, row) => Math.max(most, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    leftAligned.includes(column) ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return cells.map((row) => row.map(pad).join("  ").trimEnd());
}
