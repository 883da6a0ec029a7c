import { resolve } from "node:path";
import type { Settings } from "../engine/plan/settings.js";
import type { HashedText } from "../engine/text/hashed-text.js";
import { schemeToJson } from "../scheme/json.js";
import { MANIFEST_FILE, RunFolder, START_FILE } from "./folder.js";
import { RunLock } from "./lock.js";
import type { Manifest, RunKind } from "./manifest.js";
import { manifestInput, RUN_FORMAT, storable } from "./manifest.js";

/** A run's folder and manifest, while this process holds the lock and may write to them. */
export class LockedRun {
  readonly folder: RunFolder;
  manifest: Manifest;
  private readonly lock: RunLock;

  constructor(folder: RunFolder, manifest: Manifest) {
    this.folder = folder;
    this.manifest = manifest;
    this.lock = new RunLock(folder);
  }

  static create(
    runs: string,
    kind: RunKind,
    texts: HashedText[],
    settings: Settings,
    design?: Manifest["design"],
  ): LockedRun {
    const folder = RunFolder.create(runs);
    try {
      const created = new Date().toISOString();
      const run = new LockedRun(folder, {
        id: folder.id,
        kind,
        created,
        status: "running",
        folder: resolve(folder.path),
        inputs: texts.map(manifestInput),
        settings: storable(settings),
        design,
      });
      if (typeof settings.start === "object") folder.write(START_FILE, schemeToJson(settings.start));
      run.update({});
      return run;
    } catch (error) {
      folder.remove();
      throw error;
    }
  }

  update(changes: Partial<Manifest>): void {
    this.manifest = { ...this.manifest, ...changes };
    const version = this.manifest.inputs.some(({ unit }) => unit !== undefined) ? 2 : 1;
    this.folder.write(MANIFEST_FILE, `${JSON.stringify({ ...RUN_FORMAT, version, ...this.manifest }, null, 2)}\n`);
  }

  release(): void {
    this.lock.release();
  }
}
