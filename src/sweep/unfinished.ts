import { isDeepStrictEqual } from "node:util";
import type { HashedText } from "../engine/hashed-text.js";
import type { Settings } from "../engine/settings.js";
import { RunFolder, START_FILE } from "../runs/folder.js";
import { holderOf } from "../runs/lock.js";
import { LockedRun } from "../runs/locked-run.js";
import { manifestInput, storable } from "../runs/manifest.js";
import { readManifest, readStoredScheme, unlessDamaged } from "../runs/read-run.js";
import type { FullDesign } from "./design.js";

/** An earlier sweep of the same thing that did not finish, and that no process holds. */
export function findUnfinished(
  runs: string,
  texts: HashedText[],
  settings: Settings,
  design: FullDesign,
): LockedRun | undefined {
  if (typeof settings.schedule === "function") return undefined;
  const wanted = JSON.parse(JSON.stringify([texts.map(manifestInput), storable(settings), design]));
  for (const folder of RunFolder.all(runs)) {
    const run = unlessDamaged(() => {
      const manifest = readManifest(folder);
      if (manifest.kind !== "sweep" || manifest.status === "finished" || holderOf(folder) !== undefined)
        return undefined;
      if (!isDeepStrictEqual([manifest.inputs, manifest.settings, manifest.design], wanted)) return undefined;
      if (
        typeof settings.start === "object" &&
        !isDeepStrictEqual(readStoredScheme(folder, START_FILE), settings.start)
      )
        return undefined;
      return new LockedRun(folder, manifest);
    });
    if (run !== undefined) return run;
  }
  return undefined;
}
