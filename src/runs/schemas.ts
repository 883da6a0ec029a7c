import * as z from "zod";
import { CERTIFIED_METHODS } from "../bound/simple-bounds.js";
import type { Topic } from "../engine/plan/plan.js";
import { PHASES, TOPICS } from "../engine/plan/plan.js";
import { badFormat } from "../io/json-rows.js";
import { MODELS } from "../scheme/scheme.js";

/** The shapes of what is read back from a run's folder or from another machine. */

export const count = z.int().nonnegative();
export const seconds = z.number().nonnegative();
export const digest = z.string().regex(/^[0-9a-f]{64}$/);
export const boundMethod = z.enum([...CERTIFIED_METHODS, "branching"]);

export const racesSchema = z.object({ conflicts: count, mended: count }).default(() => ({ conflicts: 0, mended: 0 }));

const choice = z.object({ choice: z.string(), reason: z.string() });
const choices = Object.fromEntries(TOPICS.map((topic) => [topic, choice.optional()])) as Record<
  Topic,
  z.ZodOptional<typeof choice>
>;
const planSchema = z
  .object({ ...choices, levels: z.array(choice).optional(), seconds: z.partialRecord(z.enum(PHASES), seconds) })
  .default(() => ({ seconds: {} }));

export const summarySchema = z
  .object({
    kind: z.literal("search"),
    run: z.string().nullable(),
    model: z.enum(MODELS),
    length: count,
    size: count,
    height: count.nullable().default(null),
    maxHeight: count.nullable().default(null),
    lowerBound: count,
    boundMethod,
    optimal: z.boolean(),
    twoApproximation: z.boolean(),
    lz77: count,
    start: z.object({ name: z.string(), size: count }),
    kernel: z.object({ length: count, margin: count }).nullable().default(null),
    seed: count,
    chains: count,
    threads: count,
    hot: z.number(),
    cold: z.number(),
    steps: count,
    totalSteps: count,
    seconds,
    secondsToBest: seconds,
    stop: z.enum(["time", "steps", "target", "optimal", "stuck", "interrupted"]),
    ladder: z.object({ temperatures: z.array(z.number()), swapRates: z.array(z.number()), roundTrips: count }),
    moves: z.array(z.object({ kind: z.string(), proposed: count, accepted: count })),
    races: racesSchema,
    plan: planSchema,
    warnings: z.array(z.string()),
  })
  .transform((summary) => ({ ...summary, z: summary.lz77 }));

export const curveSchema = z.array(z.tuple([seconds, count]));

/** The value as the schema reads it. If it does not fit, the error names the first wrong field. */
export function conform<Schema extends z.ZodType>(schema: Schema, value: unknown): z.infer<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw badFormat(`damaged${path.length > 0 ? ` at ${path.join(".")}` : ""} (${message})`);
}
