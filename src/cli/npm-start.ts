import { relative } from "node:path";
import { packageFile } from "../support/package.js";
import { main } from "./main.js";

// `npm start` runs a search, of the README if no text is named.
// npm runs scripts in the package's folder, so go back to the folder that the user's paths are relative to.
process.chdir(process.env.INIT_CWD ?? ".");
await main(["search", ...process.argv.slice(2)], relative(".", packageFile("README.md")));
