import type { HashedText } from "../engine/text/hashed-text.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { certify } from "../scheme/validate.js";
import { about, type BimacroError } from "../support/errors.js";
import { BEST_FILE, type RunFolder } from "./folder.js";
import { readStoredScheme, unlessDamaged } from "./read-run.js";

/** A sweep or a tuning keeps a best scheme for each text and model. */
export function bestFileOf(sha256: string, model: Model): string {
  return `best-${sha256.slice(0, 16)}-${model}.json`;
}

/** The files of a run that may hold a scheme of this text. */
export function bestFilesOf(folder: RunFolder, sha256: string): string[] {
  return [BEST_FILE, bestFileOf(sha256, "classic"), bestFileOf(sha256, "terminated")].filter((name) =>
    folder.has(name),
  );
}

/** Undefined if the file is damaged, or names another text. */
export function validSchemeIn(
  folder: RunFolder,
  name: string,
  text: HashedText,
  onDamage?: (error: BimacroError) => void,
): Scheme | undefined {
  return unlessDamaged(() => {
    const scheme = readStoredScheme(folder, name);
    if (scheme.sha256 !== undefined && scheme.sha256 !== text.sha256) return undefined;
    return about(folder.file(name), () => certify(scheme, text.bytes, text.sha256));
  }, onDamage);
}
