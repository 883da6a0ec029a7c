import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { flagName, flagUsage } from "../../src/cli/command.js";
import { COMMANDS } from "../../src/cli/commands/index.js";
import { SETTINGS } from "../../src/engine/plan/settings.js";
import { FAMILIES } from "../../src/words/generate.js";
import { ROOT, workspace } from "../shell.js";

const page = (name) => readFileSync(join(ROOT, name), "utf8");
const blocks = (language) =>
  [...page("README.md").matchAll(new RegExp(`\`\`\`${language}\n([^\`]*)\`\`\``, "g"))].map(([, body]) => body);
/** Times, speeds and the names of runs change from one call to the next. */
const steady = (output) =>
  output
    .replace(/[\d.]+ s\b/g, "")
    .replace(/^run .*/gm, "run")
    .trim();

test("the README's commands print what it shows", () => {
  const { ok } = workspace({ LICENSE: page("LICENSE") });
  const examples = blocks("console")
    .join("")
    .split(/^\$ npx bimacro /m)
    .slice(1);
  expect(examples.length).toBeGreaterThan(2);
  for (const example of examples) {
    const [command, ...shown] = example.split("\n");
    expect(steady(ok(command, { input: "" }).stdout)).toBe(steady(shown.join("\n")));
  }
});

test("the README's program prints what its last comment says, and exits", () => {
  const [program] = blocks("js");
  const { dir, path } = workspace({ "example.mjs": program });
  mkdirSync(path("node_modules"));
  symlinkSync(ROOT, path("node_modules/bimacro"));
  const { status, stdout } = spawnSync(process.execPath, ["example.mjs"], { cwd: dir, encoding: "utf8" });
  expect([status, stdout]).toEqual([0, program.split("// ").at(-1)]);
});

test.each(COMMANDS)("$usage has an example, and the manual names its flags", async ({ usage, load }) => {
  const { FLAGS, EXAMPLES } = await load();
  const [name] = usage.split(" ");
  const manual = page("docs/commands.md");
  expect(EXAMPLES[0].split(" ")[0]).toBe(name);
  expect(manual).toContain(`\`${name}`);
  const names = Object.entries(FLAGS).map(([key, { negated }]) => (negated ? `--no-${key}` : flagName(key)));
  expect(names.filter((flag) => !manual.includes(flag))).toEqual([]);
});

test("the summary of generate lists the families that the code has", () => {
  const { summary } = COMMANDS.find(({ usage }) => usage.startsWith("generate "));
  expect(summary).toBe(`write a test text: ${FAMILIES.join(", ")}`);
});

test("the manual's table of settings is the one that the code has", () => {
  const rows = Object.entries(SETTINGS).map(
    ([key, spec]) => `| \`${flagUsage(key, spec).replace(/[<>]/g, "")}\` | ${spec.help} | ${spec.otherwise ?? ""} |`,
  );
  expect(page("docs/commands.md")).toContain(rows.join("\n"));
});

test("the packed pages link only to files that are packed", () => {
  const packed = ["README.md", "LICENSE", ...JSON.parse(page("package.json")).files];
  const isPacked = (file) => existsSync(join(ROOT, file)) && packed.some((entry) => `${file}/`.startsWith(`${entry}/`));
  const pages = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
  const broken = ["README.md", ...pages.map((name) => `docs/${name}`)].flatMap((name) =>
    [...page(name).matchAll(/\]\((?!https?:)([^)#\s]+)/g)]
      .filter(([, link]) => !isPacked(posix.join(posix.dirname(name), link)))
      .map(([, link]) => `${name} links to ${link}`),
  );
  expect(broken).toEqual([]);
});
