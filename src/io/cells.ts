/** The cells of one row. Rows that people type mix their separators, and use the comma within numbers too. */

/** The row with a filler for all that stands in quotes, so that a separator is found only outside them. */
export function maskQuoted(row: string): string {
  return row.replace(/"[^"]*"/g, (quoted) => `"${"_".repeat(quoted.length - 2)}"`);
}

/** A cell without the spaces and the quotes around it. */
export function unquoted(cell: string): string {
  const text = cell.trim();
  return /^"[^"]*"$/.test(text) ? text.slice(1, -1).trim() : text;
}

/** `separator` must not match the empty string. */
export function splitCells(row: string, separator: RegExp): string[] {
  const cells: string[] = [];
  let [rest, masked] = [row, maskQuoted(row)];
  for (let match = separator.exec(masked); match !== null; match = separator.exec(masked)) {
    cells.push(rest.slice(0, match.index));
    const next = match.index + match[0].length;
    [rest, masked] = [rest.slice(next), masked.slice(next)];
  }
  return [...cells, rest].map(unquoted);
}
