import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Settings } from "../engine/plan/settings.js";
import type { HashedText } from "../engine/text/hashed-text.js";
import { RunFolder, START_FILE } from "../runs/folder.js";
import { holderOf } from "../runs/lock.js";
import { LockedRun } from "../runs/locked-run.js";
import { manifestInput, storable } from "../runs/manifest.js";
import { readManifest, readStoredScheme, unlessDamaged } from "../runs/read-run.js";
import type { Unit } from "../support/units.js";
import type { FullDesign } from "./design.js";
import { keyOf } from "./open-texts.js";

/** An earlier sweep of the same thing that did not finish, and that no process holds. Texts count by their content, wherever they are now. */
export function findUnfinished(
  runs: string,
  texts: HashedText[],
  settings: Settings,
  design: FullDesign,
): LockedRun | undefined {
  if (typeof settings.schedule === "function") return undefined;
  const hashesOf = (inputs: { sha256: string; unit?: Unit }[]): string[] => inputs.map(keyOf);
  const wanted = JSON.parse(JSON.stringify([hashesOf(texts), storable(settings), design]));
  for (const folder of RunFolder.all(runs)) {
    const run = unlessDamaged(() => {
      const manifest = readManifest(folder);
      if (manifest.kind !== "sweep" || manifest.status === "finished" || holderOf(folder) !== undefined)
        return undefined;
      if (!isDeepStrictEqual([hashesOf(manifest.inputs), manifest.settings, manifest.design], wanted)) return undefined;
      if (
        typeof settings.start === "object" &&
        !isDeepStrictEqual(readStoredScheme(folder, START_FILE), settings.start)
      )
        return undefined;
      return new LockedRun(folder, { ...manifest, folder: resolve(folder.path), inputs: texts.map(manifestInput) });
    });
    if (run !== undefined) return run;
  }
  return undefined;
}
