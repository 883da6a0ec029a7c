import { existsSync } from "node:fs";
import type { HashedText } from "../engine/hashed-text.js";
import { hashedText } from "../engine/hashed-text.js";
import { readText } from "../io/input.js";
import { decode } from "../scheme/validate.js";
import { BimacroError } from "../support/errors.js";
import { bestFilesOf } from "./best-schemes.js";
import type { RunFolder } from "./folder.js";
import type { ManifestInput } from "./manifest.js";
import { readStoredScheme, unlessDamaged } from "./read-run.js";

/** The input, which must not have changed. One that is gone, or never was a file, is decoded from a saved scheme. */
export async function recoverText(folder: RunFolder, input: ManifestInput): Promise<HashedText> {
  const { name, path, fasta, sha256 } = input;
  if (path !== undefined && existsSync(path)) {
    const text = hashedText({ ...(await readText(path, { fasta })), name });
    if (text.sha256 === sha256) return text;
    throw new BimacroError(
      "WRONG_TEXT",
      `${path} has changed since run ${folder.id} began; its best scheme, for the old text, stays in ${folder.path}`,
    );
  }
  for (const file of bestFilesOf(folder, sha256)) {
    const text = unlessDamaged(() => hashedText({ bytes: decode(readStoredScheme(folder, file)), name, path, fasta }));
    if (text?.sha256 === sha256) return text;
  }
  throw new BimacroError(
    "CANNOT_READ",
    `${path ?? name} is gone, and run ${folder.id} holds no scheme to decode it from`,
  );
}
