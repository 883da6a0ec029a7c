import * as z from "zod";
import { modelOf, SETTINGS, type Settings } from "../engine/plan/settings.js";
import { toUtf8 } from "../io/encoding.js";
import { parseJson } from "../io/json-rows.js";
import { readFile } from "../io/read.js";
import { checkFormat, type Format } from "../io/versioned-json.js";
import { MAX_SCHEME_BYTES, schemeFromJson } from "../scheme/json.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { about, BimacroError } from "../support/errors.js";
import { badOption, readOptions } from "../support/options.js";
import { WIDE_UNITS } from "../support/units.js";
import { MANIFEST_FILE, type RunFolder, START_FILE, TRACE_FILE } from "./folder.js";
import { type Manifest, RUN_FORMAT, RUN_KINDS, RUN_STATUSES } from "./manifest.js";
import { conform, count, digest, seconds } from "./schemas.js";
import { TRACE_FORMAT, type TracePoint } from "./trace.js";

const MAX_MANIFEST_BYTES = 2 ** 26;
const MAX_LOG_BYTES = 500_000_000;

const anyFields = z.record(z.string(), z.unknown());
const manifestSchema = z.object({
  id: z.string(),
  kind: z.enum(RUN_KINDS),
  created: z.string(),
  status: z.enum(RUN_STATUSES),
  folder: z.string().optional(),
  inputs: z
    .array(
      z.object({
        name: z.string(),
        path: z.string().optional(),
        paths: z.array(z.string()).optional(),
        folders: z.array(z.string()).optional(),
        fasta: z.boolean().optional(),
        unit: z.enum(WIDE_UNITS).optional(),
        prefix: count.optional(),
        reverse: z.boolean().optional(),
        sha256: digest,
        length: count,
      }),
    )
    .min(1),
  settings: anyFields,
  design: anyFields.optional(),
  result: anyFields.optional(),
});
const pointSchema = z.object({
  seconds,
  steps: count,
  best: count,
  lowerBound: count,
  lz77: count,
  sizes: z.array(count),
  temperatures: z.array(z.number()),
});

export function readManifest(folder: RunFolder): Manifest {
  const path = folder.file(MANIFEST_FILE);
  const bytes = readFile(path, MAX_MANIFEST_BYTES);
  return about(path, () => conform(manifestSchema, checkFormat(parseJson(toUtf8(bytes).toString()), RUN_FORMAT)));
}

export function readStoredScheme(folder: RunFolder, name: string): Scheme {
  const bytes = readFile(folder.file(name), MAX_SCHEME_BYTES);
  return about(folder.file(name), () => schemeFromJson(bytes));
}

/** The entries of a log. A line that a crash has cut short is passed over. */
export function readLog<Schema extends z.ZodType>(
  folder: RunFolder,
  name: string,
  format: Format,
  schema: Schema,
): z.infer<Schema>[] {
  if (!folder.has(name)) return [];
  const [header, ...lines] = toUtf8(readFile(folder.file(name), MAX_LOG_BYTES))
    .toString()
    .split("\n");
  about(folder.file(name), () => checkFormat(parseJson(header), format));
  return lines.flatMap((line) => unlessDamaged(() => [conform(schema, parseJson(line))]) ?? []);
}

export function readTrace(folder: RunFolder): TracePoint[] {
  return readLog(folder, TRACE_FILE, TRACE_FORMAT, pointSchema);
}

/** What `read` returns, or undefined if it throws a `BimacroError`. Any other error is a bug, and is thrown on. */
export function unlessDamaged<T>(read: () => T, onDamage?: (error: BimacroError) => void): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof BimacroError)) throw error;
    onDamage?.(error);
    return undefined;
  }
}

/** The settings that a run was started with. A schedule that was a function has to be given again. */
export function restoreSettings(folder: RunFolder, manifest: Manifest, schedule: Settings["schedule"]): Settings {
  const stored = { ...manifest.settings };
  if (stored.start === "scheme") stored.start = readStoredScheme(folder, START_FILE);
  if (stored.schedule === "function") {
    if (schedule === undefined)
      throw badOption(`run ${folder.id} had a function for its schedule; resume it from a program, and give it again`);
    stored.schedule = schedule;
  }
  return asStored(folder, () => readOptions(SETTINGS, stored));
}

/** A wrong option in a manifest is damage, not wrong usage. */
export function asStored<T>(folder: RunFolder, read: () => T): T {
  return unlessDamaged(read, (error) => {
    throw new BimacroError("BAD_FORMAT", `${folder.file(MANIFEST_FILE)}: damaged (${error.message})`);
  }) as T;
}

export function restoreModel(folder: RunFolder, manifest: Manifest): Model {
  return modelOf(restoreSettings(folder, manifest, "constant"));
}
