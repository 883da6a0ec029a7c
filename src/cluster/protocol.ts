import * as z from "zod";
import { count, curveSchema, digest, summarySchema } from "../runs/schemas.js";
import { VERSION } from "../support/package.js";
import { MAX_TEXT_LENGTH } from "../support/text.js";
import { UNITS } from "../support/units.js";

/** Each version has a queue of its own, since equal steps give equal schemes only within one. */
export const QUEUE = `runs-${VERSION}`;
export const PREFIX = "bimacro";

/** Channels. A submitter asks on CENSUS which workers there are, and each answers on PRESENT. */
export const CENSUS = "roll-call";
export const PRESENT = "present";
/** A submitter says here that its sweep is over, so that workers cancel its jobs. */
export const CLOSED = "closed";

/** What a killed submitter has left is kept this long. */
export const KEEP_SECONDS = 7 * 86_400;

/** The keys of one sweep or tuning. Workers do its jobs only while `open` exists. */
export function keysOf(sweep: string) {
  const base = `${PREFIX}:sweep:${sweep}`;
  return {
    all: `${base}:*`,
    open: `${base}:open`,
    blob: (sha256: string) => `${base}:blob:${sha256}`,
    reply: (job: number) => `${base}:reply:${job}`,
    done: `done:${sweep}`,
  };
}

export const presenceSchema = z.object({ id: z.string(), version: z.string().max(64), threads: count });

/** A job as it travels through the queue. Texts and schemes are named by the hashes of their blobs. */
export const requestSchema = z.object({
  sweep: z.string().regex(/^\w{1,64}$/),
  id: count,
  text: digest,
  /** The blob of a text in any other unit than bytes holds its values as `u32`. */
  unit: z.enum(UNITS).default("byte"),
  length: count.max(MAX_TEXT_LENGTH),
  settings: z.record(z.string(), z.unknown()),
  start: digest.optional(),
  /** The job's `partners`. */
  donors: z.array(digest).max(64),
});
export type JobRequest = z.infer<typeof requestSchema>;

/** A reply is one line of this, and then the scheme file. */
export const replySchema = z.union([
  z.object({ failure: z.string() }),
  z.object({ summary: summarySchema, curve: curveSchema }),
]);
