/** The measured parts of the manual, as text. */

/** A block opens with the benchmark's arguments, and holds what those print. */
const BLOCK = /(<!-- bench: (.+) -->\n)[\s\S]*?(<!-- end -->)/g;

export function commandsOf(page: string): string[] {
  return [...page.matchAll(BLOCK)].map(([, , command]) => command);
}

export function fillBlocks(page: string, contentOf: (command: string) => string): string {
  return page.replace(BLOCK, (_, open, command, close) => `${open}${contentOf(command)}\n${close}`);
}

/** The tables of a suite's output, each under its title. */
export function tablesIn(output: string): string {
  const tables = [...output.matchAll(/^### (.+)\n\n((?:\|.*\n)+)/gm)];
  return tables.map(([, title, rows]) => `**${title}**\n\n${rows}`).join("\n");
}

function cellsOf(row: string): string[] {
  return row
    .split("|")
    .slice(1, -1)
    .map((cell) => cell.trim());
}

/** Fills the README's first table from the first of the page's tables that has the same row and all its columns. */
export function repeatFigures(readme: string, page: string): string {
  const tablesOf = (text: string): string[] => text.match(/^(?:\|.*\n)+/gm) ?? [];
  const records = tablesOf(page).flatMap((table) => {
    const [header, , ...rows] = table.trim().split("\n").map(cellsOf);
    return rows.map((cells) => Object.fromEntries(header.map((column, at) => [column, cells[at]])));
  });
  const [headline] = tablesOf(readme);
  const [header, rule, ...rows] = headline.trim().split("\n");
  const columns = cellsOf(header);
  const filled = rows.map((row) => {
    const [name] = cellsOf(row);
    const record = records.find((each) => each[columns[0]] === name && columns.every((column) => column in each));
    if (record === undefined) throw new Error(`no table has the README's figures for ${name}`);
    return `| ${columns.map((column) => record[column]).join(" | ")} |`;
  });
  return readme.replace(headline, () => `${[header, rule, ...filled].join("\n")}\n`);
}
