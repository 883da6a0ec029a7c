import type { HashedText } from "../engine/text/hashed-text.js";
import { heightWithin } from "../scheme/heights.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { certify, isInKindOf } from "../scheme/validate.js";
import { about, type BimacroError } from "../support/errors.js";
import { BEST_FILE, type RunFolder } from "./folder.js";
import { readStoredScheme, unlessDamaged } from "./read-run.js";

const PREFIX = "best-";

/** A sweep or a tuning keeps a best scheme for each text, model and limit on the height. */
export function bestFileOf(sha256: string, { model, maxHeight }: { model: Model; maxHeight?: number | null }): string {
  return `${prefixOf(sha256)}${model}${typeof maxHeight === "number" ? `-height-${maxHeight}` : ""}.json`;
}

/** The files of a run that may hold a scheme of this text or, without one, of any. */
export function bestFilesOf(folder: RunFolder, sha256?: string): string[] {
  const names = unlessDamaged(() => folder.list()) ?? [];
  return names
    .filter(
      (name) => name === BEST_FILE || (name.startsWith(sha256 ? prefixOf(sha256) : PREFIX) && name.endsWith(".json")),
    )
    .sort();
}

function prefixOf(sha256: string): string {
  return `${PREFIX}${sha256.slice(0, 16)}-`;
}

/** Undefined if the file is damaged, names another text, or is above `maxHeight`. */
export function validSchemeIn(
  folder: RunFolder,
  name: string,
  text: HashedText,
  { onDamage, maxHeight }: { onDamage?: (error: BimacroError) => void; maxHeight?: number } = {},
): Scheme | undefined {
  return unlessDamaged(() => {
    const scheme = readStoredScheme(folder, name);
    if ((scheme.sha256 ?? text.sha256) !== text.sha256 || !isInKindOf(scheme, text)) return undefined;
    const valid = about(folder.file(name), () => certify(scheme, text, text.sha256));
    return maxHeight === undefined || heightWithin(valid, maxHeight) !== undefined ? valid : undefined;
  }, onDamage);
}
