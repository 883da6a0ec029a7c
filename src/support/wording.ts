import { isUtf8 } from "node:buffer";

/** 1234567 → "1,234,567". `toLocaleString` would load ICU, which slows the start. */
export function formatCount(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatBytes(bytes: number): string {
  const units = ["bytes", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  const value = bytes / 1024 ** power;
  return `${value.toFixed(power > 0 && value < 10 ? 1 : 0)} ${units[power]}`;
}

/** ["a", "b", "c"] → "a, b or c". */
export function alternatives(words: readonly string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words.at(-1)}`;
}

/** A short rendering of a value that the user gave, for an error message. */
export function quote(value: unknown): string {
  if (typeof value === "function") return "a function";
  const type = Object.prototype.toString.call(value).slice("[object ".length, -1);
  // JSON would show a promise, a buffer or a map as {}.
  if (typeof value === "object" && !["Null", "Object", "Array"].includes(type))
    return `${/^[AEIO]/.test(type) ? "an" : "a"} ${type}`;
  let shown: string;
  try {
    shown = typeof value === "string" || typeof value === "object" ? JSON.stringify(value) : String(value);
  } catch {
    shown = Array.isArray(value) ? "a list" : "an object";
  }
  if (typeof value === "bigint") shown = `the bigint ${shown}n`;
  return shown.length > 60 ? `${shown.slice(0, 59)}…` : shown;
}

/** The word of `known` that takes the fewest edits to make from `word`. */
export function nearest(word: string, known: readonly string[]): string {
  return nearestOf(word, known, 1)[0];
}

/** The `count` nearest, the nearest first. */
export function nearestOf(word: string, known: readonly string[], count: number): string[] {
  const start = (text: string): string => text.slice(0, 64).toLowerCase();
  const ranked = known.map((other) => ({ other, distance: editDistance(start(word), start(other)) }));
  return ranked
    .sort((a, b) => a.distance - b.distance)
    .slice(0, count)
    .map(({ other }) => other);
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, j) => j);
  for (let i = 1; i <= from.length; i++) {
    const above = row;
    row = [i];
    for (let j = 1; j <= to.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (from[i - 1] === to[j - 1] ? 0 : 1));
    }
  }
  return row[to.length];
}

const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/** Shows control and format characters as escapes, so that no file name or text can steer the terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code.padStart(4, "0")}` : `\\x${code.padStart(2, "0")}`;
  });
}

/** What may be one character of UTF-8, any other byte outside printable ASCII, or a backslash that looks like an escape. */
const NOT_PLAIN =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[^ -~]|\\(?=x[0-9a-fA-F]{2})/g;

/** Printable UTF-8 as it is, and every other byte as `\xNN`. Turning each `\xNN` back gives the bytes. */
export function escapeBytes(bytes: Uint8Array): string {
  return Buffer.from(bytes)
    .toString("latin1")
    .replace(NOT_PLAIN, (match) => {
      const own = Buffer.from(match, "latin1");
      const isKept = own.length > 1 && isUtf8(own) && own.toString().search(UNPRINTABLE) < 0;
      return isKept ? own.toString() : own.toString("hex").replace(/../g, "\\x$&");
    });
}

export function formatSeconds(seconds: number): string {
  if (seconds >= 5400) return `${(seconds / 3600).toFixed(1)} h`;
  return seconds >= 300 ? `${(seconds / 60).toFixed(1)} min` : `${seconds.toFixed(seconds < 1 ? 2 : 1)} s`;
}

export function percent(part: number, whole: number): string {
  const share = whole === 0 ? 0 : (100 * part) / whole;
  return `${share.toFixed(share > 0 && share < 1 ? 2 : 1)}%`;
}

/** One number if both ends meet. */
export function formatInterval(least: number, most: number, dash = " to "): string {
  return least >= most ? formatCount(most) : `${formatCount(least)}${dash}${formatCount(most)}`;
}
