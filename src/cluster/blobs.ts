import { promisify } from "node:util";
import { brotliCompress, brotliDecompress, constants } from "node:zlib";
import type { Redis } from "ioredis";
import { badFormat } from "../io/json-rows.js";
import { newId } from "../runs/folder.js";
import { KEEP_SECONDS } from "./protocol.js";

/** A blob is a byte string, stored as a Redis hash of its length and its compressed chunks. */
const CHUNK_BYTES = 2 ** 23;
const LENGTH = "length";
const QUICK = { params: { [constants.BROTLI_PARAM_QUALITY]: 3, [constants.BROTLI_PARAM_LGWIN]: 23 } };

export async function hasBlob(redis: Redis, key: string): Promise<boolean> {
  return (await redis.hexists(key, LENGTH)) === 1;
}

/**
 * Writes a draft and renames it, so that the blob appears whole.
 * A blob that is there already is left alone, so that a job done twice has one reply.
 */
export async function putBlob(redis: Redis, key: string, bytes: Uint8Array): Promise<void> {
  const draft = `${key}:${newId()}`;
  let chunks = 0;
  for (let from = 0; from < bytes.length; from += CHUNK_BYTES) {
    const chunk = await promisify(brotliCompress)(bytes.subarray(from, from + CHUNK_BYTES), QUICK);
    await Promise.all([redis.hset(draft, chunks++, chunk), redis.expire(draft, KEEP_SECONDS)]);
  }
  await Promise.all([redis.hset(draft, LENGTH, bytes.length), redis.expire(draft, KEEP_SECONDS)]);
  await redis.eval(PUBLISH_DRAFT, 2, draft, key, chunks + 1);
}

/** A draft that a restart of Redis has cut into is dropped. */
const PUBLISH_DRAFT = `
if redis.call("hlen", KEYS[1]) == tonumber(ARGV[1]) then redis.call("renamenx", KEYS[1], KEYS[2]) end
redis.call("del", KEYS[1])`;

/** In shared memory, so that an index can take it. Undefined if there is no such blob, or it goes while it is read. */
export async function getBlob(redis: Redis, key: string, limit: number): Promise<Uint8Array | undefined> {
  const stated = await redis.hget(key, LENGTH);
  if (stated === null) return undefined;
  if (!/^\d+$/.test(stated) || Number(stated) > limit) throw badFormat("a blob in Redis has a wrong length");
  const bytes = new Uint8Array(new SharedArrayBuffer(Number(stated)));
  for (let from = 0; from < bytes.length; from += CHUNK_BYTES) {
    const chunk = await redis.hgetBuffer(key, String(from / CHUNK_BYTES));
    if (chunk === null) return undefined;
    const plain = await promisify(brotliDecompress)(chunk, { maxOutputLength: CHUNK_BYTES }).catch(() => undefined);
    if (plain?.length !== Math.min(CHUNK_BYTES, bytes.length - from)) throw badFormat("a blob in Redis is damaged");
    bytes.set(plain, from);
  }
  return bytes;
}
