import { spawn, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { BIN, ROOT } from "../shell.js";

const BENCH = join(ROOT, "dist/bench/main.js");

export const page = (name) => readFileSync(join(ROOT, name), "utf8");

export const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const blocksOf = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, "gms"))].map(([, body]) => body);

/** The commands of a page's transcripts, each with the output that is shown for it. */
export function examplesOf(text) {
  return blocksOf(text, "console")
    .flatMap((block) => block.split(/^\$ /m).slice(1))
    .map((example) => example.split("\n"))
    .map(([command, ...shown]) => ({ command, shown: shown.join("\n") }));
}

/** Runs a line as a shell would, in a test's workspace. A plain call of the command line is spared a process. */
export function runLine({ dir, run }, line) {
  const plain = /^(?:npx )?bimacro ([\w ,.:=/-]+)$/.exec(line);
  if (plain) return run(plain[1]);
  const script = line
    .replace(/^bimacro/, `"${process.execPath}" "${BIN}"`)
    .replace("npm run --silent bench --", `"${process.execPath}" "${BENCH}"`);
  const options = { cwd: dir, encoding: "utf8", env: { ...process.env, INIT_CWD: dir } } as const;
  if (!script.endsWith("&")) return spawnSync("bash", ["-c", script], options);
  const child = spawn("bash", ["-c", `exec ${script.slice(0, -1)}`], { cwd: dir, stdio: "ignore" });
  onTestFinished(() => void child.kill("SIGKILL"));
  return { status: 0, stdout: "", stderr: "" };
}
