import { execFileSync } from "node:child_process";

/** Threads and the command line run the built code. */
export default function build() {
  execFileSync("npx", ["tsc"], { stdio: "inherit" });
}
