import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { packageFile } from "../../src/support/package.js";
import { describeMachine, MISSED_FLOOR } from "../output.js";
import { commandsOf, fillBlocks, repeatFigures, tablesIn } from "./tables.js";

const MAIN = fileURLToPath(new URL("../main.js", import.meta.url));
/** The block that says where and when the others were measured. */
const MACHINE = "machine";

/** Runs the suites that the performance page names, and then replaces all its tables and the README's in one go. */
export async function renew(folders: string[]): Promise<void> {
  const [pageFile, readmeFile] = ["docs/performance.md", "README.md"].map(packageFile);
  const today = new Date().toISOString().slice(0, 10);
  const contents = new Map([[MACHINE, `This run was made on ${today}, with ${describeMachine()}.`]]);
  for (const command of commandsOf(readFileSync(pageFile, "utf8"))) {
    if (command !== MACHINE) contents.set(command, await tablesOf([...command.split(" "), ...folders]));
  }
  const page = fillBlocks(readFileSync(pageFile, "utf8"), (command) => contents.get(command) ?? "");
  writeFileSync(pageFile, page);
  writeFileSync(readmeFile, repeatFigures(readFileSync(readmeFile, "utf8"), page));
}

/** Each suite gets a process of its own, so that none inherits another's memory or compiled code. */
async function tablesOf(args: string[]): Promise<string> {
  const env = { ...process.env, INIT_CWD: packageFile(".") };
  const child = spawn(process.execPath, [MAIN, ...args], { env, stdio: ["ignore", "pipe", "inherit"] });
  let output = "";
  child.stdout.setEncoding("utf8").on("data", (text: string) => {
    output += text;
    process.stdout.write(text);
  });
  const [status] = await once(child, "close");
  const tables = tablesIn(output);
  if (status !== 0 && status !== MISSED_FLOOR)
    throw new Error(`the suite ${args[0]} has failed, so no page is changed`);
  if (tables === "") throw new Error(`the suite ${args[0]} has printed no table, so no page is changed`);
  if (status === MISSED_FLOOR) process.exitCode = MISSED_FLOOR;
  return tables;
}
