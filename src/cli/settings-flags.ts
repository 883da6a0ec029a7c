import { readConfig, readPreset, type WrittenSettings, withStartScheme } from "../api/config.js";
import type { Settings } from "../engine/plan/settings.js";
import { mergeSettings, SETTINGS } from "../engine/plan/settings.js";
import { DEFAULT_RUNS } from "../runs/folder.js";
import type { RunsFlags } from "./flags.js";

export type SettingsFlags = WrittenSettings & { config?: string; preset?: string };

/** The settings of a search. Flags override the config file, which overrides the preset. */
export async function settingsOf(flags: SettingsFlags): Promise<Settings> {
  const fromFlags = Object.fromEntries(Object.entries(flags).filter(([key]) => key in SETTINGS));
  return mergeSettings(
    flags.preset === undefined ? {} : await readPreset(flags.preset),
    flags.config === undefined ? {} : await readConfig(flags.config),
    await withStartScheme(fromFlags),
  );
}

/** The folder of runs, or undefined with `--no-save`. */
export function runsFolderOf({ runs = DEFAULT_RUNS, save }: RunsFlags): string | undefined {
  return save === false ? undefined : runs;
}
