import { existsSync } from "node:fs";
import { relative, resolve } from "node:path";
import type { HashedText } from "../engine/text/hashed-text.js";
import { hashedText } from "../engine/text/hashed-text.js";
import { readText } from "../io/input.js";
import { shapeOf } from "../io/shape.js";
import { requireMemoryFor } from "../scheme/memory.js";
import { decode } from "../scheme/validate.js";
import { BimacroError } from "../support/errors.js";
import { textOfValues } from "../support/text.js";
import { bestFilesOf } from "./best-schemes.js";
import type { RunFolder } from "./folder.js";
import type { ManifestInput } from "./manifest.js";
import { pathsOf } from "./manifest.js";
import { readStoredScheme, unlessDamaged } from "./read-run.js";

/**
 * The input, which must not have changed. It may have moved along with the run's folder, which was at `origin`.
 * One that is gone, or never was a file, is decoded from a saved scheme.
 */
export async function recoverText(
  folder: RunFolder,
  input: ManifestInput,
  origin: string = folder.path,
  memory?: number,
): Promise<HashedText> {
  const { name, path, paths, sha256 } = input;
  const noted = pathsOf(input);
  const moved = noted.map((file) => resolve(folder.path, relative(origin, file)));
  const isThere = (files: string[]): boolean => files.length > 0 && files.every(existsSync);
  for (const files of (moved[0] === noted[0] ? [noted] : [moved, noted]).filter(isThere)) {
    const text = hashedText({ ...(await readText(files, shapeOf(input))), name });
    if (text.sha256 === sha256) return text;
  }
  if (isThere(noted)) {
    throw new BimacroError(
      "WRONG_TEXT",
      `${path ?? name} has changed since run ${folder.id} began; its best scheme, for the old text, stays in ${folder.path}`,
    );
  }
  for (const file of bestFilesOf(folder, sha256)) {
    const scheme = unlessDamaged(() => readStoredScheme(folder, file));
    if (scheme?.length !== input.length) continue;
    requireMemoryFor("decoding", scheme, memory);
    const text = unlessDamaged(() =>
      hashedText({ name, path, paths, ...shapeOf(input), ...textOfValues(decode(scheme), scheme.unit) }),
    );
    if (text?.sha256 === sha256) return text;
  }
  throw new BimacroError(
    "CANNOT_READ",
    `${path ?? name} is gone, and run ${folder.id} holds no scheme to decode it from`,
  );
}
