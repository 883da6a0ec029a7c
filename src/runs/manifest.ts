import type { Settings } from "../engine/plan/settings.js";
import type { HashedText } from "../engine/text/hashed-text.js";
import type { Origin } from "../io/input.js";
import { shapeOf } from "../io/shape.js";
import type { Format } from "../io/versioned-json.js";

/** Version 2 adds the unit of an input. A run on bytes is written as version 1. */
export const RUN_FORMAT: Format = { format: "bimacro-run", version: 2 };
export const RUN_KINDS = ["search", "sweep", "tune"] as const;
export type RunKind = (typeof RUN_KINDS)[number];
export const RUN_STATUSES = ["running", "finished", "interrupted", "failed"] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

export interface ManifestInput extends Origin {
  sha256: string;
  length: number;
}

/** What run.json holds. */
export interface Manifest {
  id: string;
  kind: RunKind;
  created: string;
  status: RunStatus;
  /** Where the run's folder was when the paths of the inputs were noted. */
  folder?: string;
  inputs: ManifestInput[];
  /** As `storable` leaves them. */
  settings: Record<string, unknown>;
  /** What a sweep is to run. */
  design?: Record<string, unknown>;
  result?: Record<string, unknown>;
}

/** Settings as JSON. A start scheme is kept in a file of its own, and a function cannot be kept. */
export function storable(settings: Settings): Record<string, unknown> {
  const { start, schedule } = settings;
  return {
    ...settings,
    start: typeof start === "object" ? "scheme" : start,
    schedule: typeof schedule === "function" ? "function" : schedule,
  };
}

export function manifestInput(text: HashedText): ManifestInput {
  const { name, path, paths, folders, sha256, symbols } = text;
  return { name, path, paths, folders, ...shapeOf(text), sha256, length: symbols.length };
}

export function pathsOf({ path, paths }: Pick<ManifestInput, "path" | "paths">): string[] {
  return paths ?? (path === undefined ? [] : [path]);
}

/** The files and folders that the run's texts came from. */
export function sourcesOf({ inputs }: Manifest): string[] {
  return inputs.flatMap((input) => [...pathsOf(input), ...(input.folders ?? [])]);
}
