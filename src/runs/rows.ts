import * as z from "zod";
import type { SearchSummary } from "../engine/result.js";
import type { Format } from "../io/versioned-json.js";
import { ROWS_FILE, type RunFolder } from "./folder.js";
import { readLog } from "./read-run.js";
import { count, curveSchema, summarySchema } from "./schemas.js";

/** Seconds, and the best size at that time. */
export type Curve = [number, number][];

export const ROWS_FORMAT: Format = { format: "bimacro-rows", version: 1 };

/** Which run of a sweep or a tuning a row is. */
export interface JobKey {
  job: number;
  /** Indexes the run's inputs. */
  input: number;
  /** The settings in which it differs from other rows. */
  variant: Record<string, unknown>;
  /** The generation of a sweep, or the stage of a tuning. */
  stage: number;
}

/** A finished run of a sweep or a tuning: one line of rows.jsonl. */
export interface Row extends JobKey {
  summary: SearchSummary;
  curve: Curve;
}

const rowSchema = z.object({
  job: count,
  input: count,
  variant: z.record(z.string(), z.unknown()),
  stage: count,
  summary: summarySchema,
  curve: curveSchema,
});

/** In the order of their jobs, each once. */
export function readRows(folder: RunFolder): Row[] {
  const byJob = new Map(readLog(folder, ROWS_FILE, ROWS_FORMAT, rowSchema).map((row) => [row.job, row]));
  return [...byJob.values()].sort((a, b) => a.job - b.job);
}
