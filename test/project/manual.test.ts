import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { commandsOf, fillBlocks, repeatFigures, tablesIn } from "../../bench/page/tables.js";
import { freePort, hasRedisServer } from "../../bench/redis-server.js";
import { flagName, flagUsage } from "../../src/cli/command.js";
import { COMMANDS } from "../../src/cli/commands/index.js";
import { SETTINGS } from "../../src/engine/plan/settings.js";
import { FAMILIES } from "../../src/words/generate.js";
import { ROOT, workspace } from "../shell.js";
import { blocksOf, examplesOf, PAGES, page, runLine } from "./examples.js";

/** Times, the names of runs and the widths of columns change from one call to the next. */
const steady = (output) =>
  output
    .replace(/^time spent .*\n/gm, "")
    .replace(/(?<=\brun +|runs\/)[a-z\d]{10}\b/g, "RUN")
    .replace(/[\d.]+ s\b|"seconds": ?[\d.]+/g, "")
    .replace(/ +/g, " ")
    .trim();

/** A line of one ellipsis stands for any lines, and one within a line for any part of that. */
function patternOf(shown) {
  const parts = steady(shown).split(/\n?^…$\n?/m);
  return new RegExp(`^${parts.map((part) => part.replace(/[^\w\s…]/g, "\\$&").replaceAll("…", ".*")).join("[^]*")}$`);
}

test.for(PAGES)("the examples of %s print what it shows", async (name, { skip }) => {
  const needsRedis = page(name).includes("$ redis-server");
  skip(needsRedis && !hasRedisServer(), "there is no redis-server");
  const text = needsRedis ? page(name).replaceAll("6390", `${await freePort()}`) : page(name);
  expect(text.split("\n", 10).join("\n"), "an example at the top").toMatch(/^```(console|js)$/m);
  const folder = workspace({ LICENSE: page("LICENSE") });
  for (const { command, shown } of examplesOf(text)) {
    const { status, stdout, stderr } = runLine(folder, command);
    expect(status, `${command}: ${stderr}`).toBe(0);
    expect(steady(stdout), command).toMatch(patternOf(shown));
  }
});

test("the library's program prints what its last comment says, and exits", () => {
  const [program] = blocksOf(page("docs/library.md"), "js");
  const { dir, path } = workspace({ "example.mjs": program });
  mkdirSync(path("node_modules"));
  symlinkSync(ROOT, path("node_modules/bimacro"));
  const { status, stdout } = spawnSync(process.execPath, ["example.mjs"], { cwd: dir, encoding: "utf8" });
  expect([status, stdout]).toEqual([0, program.split("// ").at(-1)]);
});

test.each(COMMANDS)("$usage has an example, and the manual names its flags", async ({ usage, load }) => {
  const { FLAGS, EXAMPLES } = await load();
  const [name] = usage.split(" ");
  const manual = page("docs/commands.md") + page("docs/search.md");
  expect(EXAMPLES[0].split(" ")[0]).toBe(name);
  expect(page("docs/commands.md")).toContain(`\`${name}`);
  const names = Object.entries(FLAGS).map(([key, { negated }]) => (negated ? `--no-${key}` : flagName(key)));
  expect(names.filter((flag) => !manual.includes(flag))).toEqual([]);
});

test("the summary of generate lists the families that the code has", () => {
  const { summary } = COMMANDS.find(({ usage }) => usage.startsWith("generate "));
  expect(summary).toBe(`write a test text: ${FAMILIES.join(", ")}`);
});

test("the manual's table of settings has the flags that the code has", () => {
  const flags = Object.entries(SETTINGS).map(([key, spec]) => flagUsage(key, spec).replace(/[<>]/g, ""));
  expect(page("docs/search.md").match(/(?<=^\| `)--[^`]+/gm)).toEqual(flags);
});

test("the packed pages link only to files that are packed, and to headings that they have", () => {
  const packed = ["README.md", "LICENSE", ...JSON.parse(page("package.json")).files];
  const isPacked = (file) => existsSync(join(ROOT, file)) && packed.some((entry) => `${file}/`.startsWith(`${entry}/`));
  const anchorsOf = (file) =>
    page(file)
      .match(/(?<=^#+ ).*/gm)
      .map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
  const broken = PAGES.flatMap((name) =>
    [...page(name).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)]
      .filter(([, link, anchor]) => {
        const file = link ? posix.join(posix.dirname(name), link) : name;
        return !isPacked(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
      })
      .map(([link]) => `${name}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the README repeats the figures of the performance page", () => {
  const [readme, performance] = [page("README.md"), page("docs/performance.md")];
  expect(repeatFigures(readme.replace(/(?<=^\| tm29 \|).*/m, ""), performance)).toBe(readme);
});

test("renewing a page replaces the content of its blocks with the tables that their suites print", () => {
  const before = "a\n<!-- bench: sizes --scale 2 -->\nold\n<!-- end -->\nb\n<!-- bench: words -->\n<!-- end -->\n";
  const output = "a machine\n\n### Title\n\n| x |\n| --- |\n| $1 |\n\n- floor met: x\n";
  const filled = "**Title**\n\n| x |\n| --- |\n| $1 |\n\n";
  expect(commandsOf(before)).toEqual(["sizes --scale 2", "words"]);
  expect(fillBlocks(before, () => tablesIn(output))).toBe(
    `a\n<!-- bench: sizes --scale 2 -->\n${filled}<!-- end -->\nb\n<!-- bench: words -->\n${filled}<!-- end -->\n`,
  );
});

test("the changelog begins with the package's version", () => {
  expect(page("CHANGELOG.md").match(/^## (.*)/m)[1]).toBe(JSON.parse(page("package.json")).version);
});
