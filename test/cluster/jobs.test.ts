import { Hash } from "node:crypto";
import { afterAll, expect, test, vi } from "vitest";
import { parse } from "../../src/api/parse.js";
import { bytesFrom } from "../../src/cluster/bytes-from.js";
import { JobThread } from "../../src/cluster/job-thread.js";
import { outcomeOf } from "../../src/cluster/reply.js";
import { WorkerCensus } from "../../src/cluster/worker-census.js";
import { hashedText } from "../../src/engine/text/hashed-text.js";
import { sha256Of } from "../../src/scheme/digest.js";
import { schemeToJson } from "../../src/scheme/json.js";
import { LongMatches } from "../../src/support/long-matches.js";
import { VERSION } from "../../src/support/package.js";
import { babble } from "../texts.js";

const CAPACITY = { threads: 1, memory: undefined };
const NEVER = new AbortController().signal;
const blobs = new Map();
const fetched = [];
const fetchBlob = async (_sweep, sha256) => {
  fetched.push(sha256);
  return blobs.has(sha256) ? { value: blobs.get(sha256) } : { code: "CANNOT_READ", message: "it is gone" };
};
const thread = new JobThread(CAPACITY, fetchBlob);
afterAll(() => thread.close());

function store(bytes) {
  blobs.set(sha256Of(bytes), bytes);
  return sha256Of(bytes);
}

const storeParse = async (bytes) => store(bytesFrom(schemeToJson(await parse(bytes, "lz77"))));
const text = hashedText(babble(500));
const settings = { steps: 10, bound: false };
const request = { sweep: "s", id: 0, text: store(text.symbols), unit: "byte", length: 500, settings, donors: [] };

test("a worker's main thread neither hashes nor validates, and a text is fetched once", async () => {
  const scheme = await storeParse(text.symbols);
  const spies = [vi.spyOn(Hash.prototype, "update"), vi.spyOn(LongMatches.prototype, "forwards")];
  await thread.run(request, NEVER);
  const reply = await thread.run({ ...request, start: scheme, donors: [scheme] }, NEVER);
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  expect(outcomeOf(reply, { id: 0, text, settings }).scheme.sha256).toBe(text.sha256);
  expect(fetched.filter((sha256) => sha256 === text.sha256)).toHaveLength(1);
});

test("a job's faults keep their codes", async () => {
  const foreign = await storeParse(babble(500, 2));
  blobs.set("1".repeat(64), text.symbols);
  for (const [change, code] of [
    [{ text: "0".repeat(64) }, "CANNOT_READ"],
    [{ text: "1".repeat(64) }, "BAD_FORMAT"],
    [{ start: foreign }, "WRONG_TEXT"],
    [{ donors: [foreign] }, "WRONG_TEXT"],
    [{ settings: { hot: 0.1, cold: 0.2 } }, "BAD_OPTION"],
  ])
    await expect(thread.run({ ...request, ...change }, NEVER)).rejects.toMatchObject({ code });
});

test("an abort frees the thread for the next job", async () => {
  const controller = new AbortController();
  const endless = thread.run({ ...request, settings: { steps: 1e12, bound: false } }, controller.signal);
  controller.abort();
  await expect(endless).rejects.toMatchObject({ code: "INTERRUPTED" });
  expect((await thread.run(request, NEVER)).length).toBeGreaterThan(0);
});

test("a job thread that ends fails its jobs", async () => {
  const doomed = new JobThread(CAPACITY, fetchBlob);
  const failed = expect(doomed.run(request, NEVER)).rejects.toMatchObject({ code: "THREAD_FAILED" });
  await Promise.all([doomed.close(), failed]);
  expect(doomed.isDead).toBe(true);
});

test("a worker is gone after missed polls, and not after the submitter has been busy", async () => {
  const census = new WorkerCensus({
    address: { label: "here" },
    subscribe: async (_, onMessage) => onMessage(JSON.stringify({ id: "a", version: VERSION, threads: 3 })),
    publish: async () => 1,
  });
  await census.listen();
  vi.spyOn(Date, "now").mockReturnValue(Date.now() + 60_000);
  await census.poll();
  expect([census.threads, census.problem]).toEqual([3, undefined]);
  for (let polls = 0; polls < 5; polls++) await census.poll();
  expect(census.problem).toMatch(/no worker is connected/);
});
