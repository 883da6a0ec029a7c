import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { BimacroError } from "./errors.js";

/** The installed package. Threads and presets are files in it, which a bundler leaves behind. */
function locate(): { root: string; version: string } {
  let cause: unknown;
  try {
    const require = createRequire(import.meta.url);
    const { name, version } = require("#package");
    if (name === "bimacro") return { root: dirname(require.resolve("#package")), version };
  } catch (error) {
    cause = error;
  }
  const why = "bimacro cannot be bundled, since its threads run from the files of its package";
  throw new BimacroError("CANNOT_READ", `${why}; mark it external, as with esbuild --external:bimacro`, { cause });
}

const { root, version } = locate();

export const VERSION: string = version;

export function packageFile(path: string): string {
  return join(root, path);
}
