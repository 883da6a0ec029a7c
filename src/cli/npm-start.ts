import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { main } from "./main.js";

// `npm start`: a search, of the README if no text is named. npm has left the folder in which the user typed the paths.
process.chdir(process.env.INIT_CWD ?? ".");
const readme = fileURLToPath(new URL("../../../README.md", import.meta.url));
await main(["search", ...process.argv.slice(2)], relative(".", readme));
