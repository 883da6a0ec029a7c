import type { Redis } from "ioredis";
import { KEEP_SECONDS, PREFIX, QUEUE } from "./protocol.js";

/** Housekeeping of BullMQ's own keys. Each script runs as one step, so a lost connection leaves nothing half done. */

const BASE = `${PREFIX}:${QUEUE}:`;
const JOB_LISTS = ["wait", "active", "paused"];
const KEYS = [...JOB_LISTS, "delayed", "id", "meta", "events", "marker", "stalled", "completed", "failed"].map(
  (name) => BASE + name,
);

/** Gathers the ids of all jobs in the queue. The first three keys are lists, and the fourth is a sorted set. */
const JOBS = `
local jobs = redis.call("zrange", KEYS[4], 0, -1)
for list = 1, 3 do
  for _, job in ipairs(redis.call("lrange", KEYS[list], 0, -1)) do jobs[#jobs + 1] = job end
end`;

const EXPIRE = `${JOBS}
local function expire(key)
  if ARGV[3] == "renew" or redis.call("ttl", key) == -1 then redis.call("expire", key, ARGV[2]) end
end
for _, key in ipairs(KEYS) do expire(key) end
for _, job in ipairs(jobs) do expire(ARGV[1] .. job) end`;

const REMOVE_IF_IDLE = `${JOBS}
if #jobs == 0 then redis.call("del", unpack(KEYS)) end`;

/**
 * BullMQ's keys never expire by themselves, and a list that runs empty loses its expiry. So a submitter keeps renewing
 * all of them while it lives, and workers give an expiry to those that lack one.
 */
export async function expireQueue(redis: Redis, which: "renew" | "lacking"): Promise<void> {
  await redis.eval(EXPIRE, KEYS.length, ...KEYS, BASE, KEEP_SECONDS, which);
}

/** BullMQ's `obliterate` pauses the queue first, which would outlast a connection that is lost just then. */
export async function removeQueueIfIdle(redis: Redis): Promise<void> {
  await redis.eval(REMOVE_IF_IDLE, KEYS.length, ...KEYS);
}
