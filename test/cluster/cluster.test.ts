import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { freePort, hasRedisServer, startRedis } from "../../bench/redis-server.js";
import { best } from "../../src/api/best.js";
import { redisCluster, worker } from "../../src/api/cluster.js";
import { readScheme } from "../../src/api/scheme-files.js";
import { sweep } from "../../src/api/sweep.js";
import { tune } from "../../src/api/tune.js";
import { parseAddress } from "../../src/cluster/address.js";
import { getBlob, hasBlob, putBlob } from "../../src/cluster/blobs.js";
import { keysOf, PREFIX, QUEUE } from "../../src/cluster/protocol.js";
import { RemoteRunner } from "../../src/cluster/remote-runner.js";
import { serve } from "../../src/cluster/serve.js";
import { hashedText } from "../../src/engine/text/hashed-text.js";
import { VERSION } from "../../src/support/package.js";
import { LocalRunner } from "../../src/sweep/local-runner.js";
import { schemeFile } from "../oracles.js";
import { until, workspace } from "../shell.js";
import { babble, randomBytes } from "../texts.js";

const PASSWORD = "s3cret/pass@word";
const TEXT = { name: "text", bytes: babble(3000) };
const OTHER = { name: "other", bytes: babble(2000, 2) };
const SWEEP = "sweep text --seeds 1..4 --steps 2000";
const BASE = `${PREFIX}:${QUEUE}`;
const available = hasRedisServer();
if (!available) console.warn("redis-server is not installed, so the cluster tests are skipped");

test.runIf(process.env.CI)("redis-server is installed under CI", () => expect(available).toBe(true));

/** A Redis, and the workers and submitters that this process runs on it, with short intervals. */
async function openCluster() {
  const port = await freePort();
  const url = `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`;
  const address = parseAddress(url);
  const state = { server: await startRedis(port, "--requirepass", PASSWORD) };
  const redis = new Redis(url, { maxRetriesPerRequest: null }).on("error", () => undefined);
  const stop = new AbortController();
  const serving = [];
  const notices = [];
  return {
    url,
    port,
    redis,
    notices,
    queue: new Queue(QUEUE, { connection: redis, prefix: PREFIX }).on("error", () => undefined),
    cluster: {
      open: (name, onNotice, signal) =>
        RemoteRunner.open(address, name, 60, onNotice, signal, { tick: 100, poll: 200 }),
    },
    async addWorker() {
      const before = notices.length;
      const onNotice = (notice) => notices.push(notice);
      serving.push(serve(address, { threads: 1 }, stop.signal, onNotice, { stalled: 100, keeper: 100 }));
      await until(() => notices.length > before);
    },
    async restart() {
      state.server.kill("SIGKILL");
      await once(state.server, "exit");
      state.server = await startRedis(port, "--requirepass", PASSWORD);
    },
    /** All but the two that an idle worker writes by itself. */
    keys: async () => (await redis.keys("*")).filter((key) => !/:(stalled-check|meta)$/.test(key)),
    isBusy: async () => (await redis.llen(`${BASE}:active`)) > 0,
    async close() {
      stop.abort();
      await Promise.allSettled(serving);
      redis.disconnect();
      state.server.kill("SIGKILL");
    },
  };
}

/** For one test, and without a worker. */
async function ownCluster() {
  const own = await openCluster();
  onTestFinished(own.close);
  return own;
}

function folder() {
  const space = workspace({ text: TEXT.bytes });
  const runs = space.path("bimacro-runs");
  mkdirSync(runs);
  const withRows = () => readdirSync(runs).filter((run) => existsSync(space.path("bimacro-runs", run, "rows.jsonl")));
  const rows = () => withRows().flatMap((run) => space.read("bimacro-runs", run, "rows.jsonl").split("\n").slice(1));
  return { ...space, runs, rows };
}

const essence = ({ runs }) => runs.map(({ seconds, secondsToBest, ...run }) => run);

async function resultOf({ ended }) {
  const { status, stdout, stderr } = await ended;
  expect(status, stderr).toBe(0);
  expect(stdout + stderr).not.toContain("s3cret");
  return JSON.parse(stdout);
}

describe.runIf(available)("with a real Redis", () => {
  /** With one worker. */
  let shared: Awaited<ReturnType<typeof openCluster>>;
  let local: LocalRunner;
  /** The sweep on one machine, on a thread that all tests share. */
  const sweepHere = (text, options) => {
    const runner = { slots: 1, backlog: 1, run: (job, signal) => local.run(job, signal), close: async () => undefined };
    return sweep(text, { ...options, cluster: { open: async () => runner } });
  };
  beforeAll(async () => {
    local = new LocalRunner(1);
    shared = await openCluster();
    await shared.addWorker();
  });
  afterAll(() => Promise.all([shared.close(), local.close()]));

  test("a worker tells a text of u32 from the bytes of its file, and keeps a limit on both", async () => {
    const numbers = Uint32Array.from(babble(1500), (byte, at) => 2 ** 32 - 1 - byte * 1000 - (at % 500 === 0 ? at : 0));
    const options = { seeds: [1], steps: 500, maxHeight: 6 };
    for (const text of [numbers, new Uint8Array(numbers.buffer), [...numbers]]) {
      const remote = await sweep(text, { ...options, cluster: shared.cluster });
      expect(remote.schemes).toEqual((await sweepHere(text, options)).schemes);
      expect(remote.schemes[0].scheme.length).toBe(text.length);
    }
  });

  test("two sweeps at once give the rows and schemes of one machine, and leave no keys", async () => {
    const { start, read, path, runs, rows } = folder();
    const { url, keys } = shared;
    const stop = new AbortController();
    const second = worker(url, { threads: 1, signal: stop.signal });
    onTestFinished(() => stop.abort());
    const generations = { seeds: [1, 2, 3], steps: 1000, generations: 3 };
    const first = start(`${SWEEP} --redis ${url} -o remote --json`);
    await until(async () => first.child.exitCode !== null || rows().length > 0 || (await keys()).length > 0);
    const remote = await Promise.all([
      resultOf(first),
      sweep(OTHER, { ...generations, runs, cluster: redisCluster(url) }),
    ]);
    stop.abort();
    const here = [await sweepHere(TEXT, { seeds: [1, 2, 3, 4], steps: 2000 }), await sweepHere(OTHER, generations)];
    expect(remote.map(essence)).toEqual(here.map(essence));
    expect([await readScheme(path("remote")), remote[1].schemes]).toEqual([here[0].schemes[0].scheme, here[1].schemes]);
    for (const { run } of remote)
      for (const file of readdirSync(path("bimacro-runs", run)))
        expect(read("bimacro-runs", run, file)).not.toContain("s3cret");
    expect(await best(TEXT, { runs })).toMatchObject({ run: remote[0].run, size: remote[0].summary[0].best });
    await second;
    expect(await keys()).toEqual([]);
  });

  test("under a limit on the height, workers give the rows and schemes of one machine", async () => {
    const { start, path } = folder();
    const remote = await resultOf(
      start(`sweep text --seeds 1,2 --steps 500 --max-height 3 --redis ${shared.url} -o remote --json`),
    );
    const here = await sweepHere(TEXT, { seeds: [1, 2], steps: 500, maxHeight: 3 });
    expect(essence(remote)).toEqual(essence(here));
    expect(remote.runs.map(({ height }) => height)).toEqual([3, 3]);
    expect(await readScheme(path("remote"))).toEqual(here.schemes[0].scheme);

    const options = { seeds: [1, 2], steps: 200, maxHeight: 3, generations: 2 };
    const [there, crossed] = [
      await sweep(OTHER, { ...options, cluster: shared.cluster }),
      await sweepHere(OTHER, options),
    ];
    expect(essence(there)).toEqual(essence(crossed));
    expect(there.schemes).toEqual(crossed.schemes);
  });

  test("a tuning runs on the workers, and leaves no keys", async () => {
    const { url, cluster, keys } = shared;
    const enough = new AbortController();
    const onProgress = ({ runs }) => runs >= 4 && enough.abort();
    const options = { time: 3, runTime: 0.01, cluster, onProgress, signal: enough.signal };
    expect((await tune(TEXT, options)).runs).toBeGreaterThan(0);
    expect((await resultOf(folder().start(`tune --text abab --redis ${url} --json`))).runs).toBe(1);
    expect(await keys()).toEqual([]);
  });

  test("a paused queue, a killed worker, a killed submitter and a restart of Redis lose no run and double none", async () => {
    const { start, runs, rows } = folder();
    const { url, redis, queue, cluster, addWorker, restart, keys } = await ownCluster();
    const options = { seeds: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], steps: 5000 };
    await queue.pause();
    // It has a folder of its own, and takes the URL from the environment.
    const doomed = workspace().start("worker --threads 1", { env: { ...process.env, BIMACRO_REDIS_URL: url } });
    const first = start(`sweep text --seeds 1..10 --steps 5000 --wait 60 --redis ${url}`);
    await until(() => rows().length >= 1);
    const held = await until(async () => {
      doomed.child.kill("SIGSTOP");
      const [job] = await queue.getActive();
      const isOpen =
        job && job.data.id >= rows().length && !(await hasBlob(redis, keysOf(job.data.sweep).reply(job.data.id)));
      doomed.child.kill(isOpen ? "SIGKILL" : "SIGCONT");
      return isOpen && job;
    });
    first.child.kill("SIGKILL");
    await Promise.all([doomed.ended, first.ended]);
    expect(first.output.stderr).toMatch(/queue was paused/);

    // The dead worker's lock would lapse by itself. Only BullMQ can then take its job back.
    expect(await redis.pttl(`${BASE}:${held.id}:lock`)).toBeLessThanOrEqual(8000);
    await redis.del(`${BASE}:${held.id}:lock`, `${BASE}:stalled-check`);
    await addWorker();
    await until(() => hasBlob(redis, keysOf(held.data.sweep).reply(held.data.id)));

    // All that the killed submitter has left will expire.
    const lifetimes = async () => Promise.all((await redis.keys("*")).map((key) => redis.ttl(key)));
    await until(async () => !(await lifetimes()).includes(-1));
    expect(await redis.ttl(`${BASE}:events`)).toBeGreaterThan(6 * 86_400);

    const restarts = [];
    const onProgress = ({ last }) => last && restarts.length === 0 && restarts.push(restart());
    const second = await sweep(TEXT, { ...options, runs, cluster, onProgress });
    await Promise.all(restarts);
    expect(essence(second)).toEqual(essence(await sweepHere(TEXT, options)));
    expect([second.run, restarts.length, rows().length, await keys()]).toEqual([held.data.sweep, 1, 10, []]);
  });

  test("Ctrl-C cancels the jobs", async () => {
    const { url, cluster, keys, isBusy } = shared;
    const { child, ended } = folder().start(`sweep text --seeds 1..9 --time 1h --no-bound --redis ${url}`);
    await until(isBusy);
    child.kill("SIGINT");
    expect([(await ended).status, await keys()]).toEqual([130, []]);
    expect((await sweep(OTHER, { seeds: [1], steps: 10, cluster })).runs).toHaveLength(1);
  });

  test("an unreachable Redis, a wrong password, no worker and another version are each named", async () => {
    const { fails, runs } = folder();
    const { url, port, redis } = await ownCluster();
    const fault = (message) => ({ code: "CLUSTER_FAILED", message: expect.stringMatching(message) });
    const sweepAt = (at, wait) => sweep(TEXT, { steps: 10, runs, cluster: redisCluster(at, { wait }) });
    await expect(sweepAt(`redis://:s3cret@127.0.0.1:${await freePort()}`)).rejects.toMatchObject(
      fault(/^(?!.*s3cret).*connection was refused$/),
    );
    await expect(worker(`redis://:wrong@127.0.0.1:${port}`)).rejects.toMatchObject(fault(/refuses the password/));
    await expect(sweepAt(`redis://127.0.0.1:${port}`)).rejects.toMatchObject(fault(/needs a password/));
    fails(`${SWEEP} --redis http://:s3cret@127.0.0.1`, 2, /^(?!.*s3cret).*must look like/);
    fails(`${SWEEP} --reddis=${url}`, 2, /^(?!.*s3cret).*unknown option/);
    fails("worker", 2, /no default address/);
    fails(`${SWEEP} --redis ${url} --wait 0.05`, 1, /no worker is connected/);
    const old = redis.duplicate();
    onTestFinished(() => old.disconnect());
    await old
      .on("message", () => redis.publish("bimacro:0:present", '{"id":"x","version":"0.0.1","threads":1}'))
      .subscribe("bimacro:0:roll-call");
    await expect(sweepAt(url, 0.4)).rejects.toMatchObject(
      fault(`is version 0.0.1, and takes no runs from this bimacro ${VERSION}`),
    );
    expect(readdirSync(runs)).toEqual([]);
  });

  test("a worker refuses bad jobs and goes on, and a submitter refuses a false scheme", async () => {
    const { redis, queue, cluster, notices } = shared;
    const keys = keysOf("forged");
    const [text, settings] = ["0".repeat(64), { steps: 0 }];
    onTestFinished(() => redis.del(keys.open, keys.blob(text), keys.reply(0)));
    await Promise.all([redis.set(keys.open, 1), putBlob(redis, keys.blob(text), Buffer.from("abab"))]);
    const removed = { removeOnComplete: true, removeOnFail: true };
    await queue.add("run", { sweep: 7 }, removed);
    await queue.add("run", { sweep: "forged", id: 0, text, length: 4, settings, donors: [] }, removed);
    expect(String(Buffer.from(await until(() => getBlob(redis, keys.reply(0), 999))))).toMatch(
      /does not match its hash/,
    );
    expect(notices.join()).toMatch(/refused a job/);

    const honest = await local.run({ id: 0, text: hashedText(TEXT), settings }, new AbortController().signal);
    const refused = expect(sweep(TEXT, { seeds: [1], time: 3600, bound: false, cluster })).rejects.toThrow(
      /result of run 0 from a worker: .*another text/,
    );
    const { data } = await until(async () => (await queue.getActive()).find((job) => job?.data.length === 3000));
    const header = JSON.stringify({ summary: { ...honest.summary, size: 2 }, curve: [] });
    const scheme = schemeFile("classic", [
      [-1, 97],
      [0, 2999],
    ]);
    await putBlob(redis, keysOf(data.sweep).reply(0), Buffer.from(`${header}\n${scheme}`));
    await refused;
  });

  test("a user without INFO can work, and one without scripts is told so", async () => {
    const { redis, port } = await ownCluster();
    const userWithout = async (name, category) => {
      await redis.acl("SETUSER", name, "on", ">pass", "~*", "&*", "+@all", `-@${category}`);
      return `redis://${name}:pass@127.0.0.1:${port}`;
    };
    const url = await userWithout("careful", "dangerous");
    const { start } = workspace();
    const serving = start(`worker --threads 1 --redis ${url}`);
    const cluster = redisCluster(url, { wait: 60 });
    expect((await sweep(TEXT, { seeds: [1, 2], steps: 100, cluster })).runs).toHaveLength(2);
    serving.child.kill("SIGTERM");
    expect(await serving.ended).toMatchObject({
      status: 130,
      stderr: expect.stringMatching(/^[^\n]*ready.*\n.*stopping.*\n$/),
    });
    expect(await start(`worker --threads 1 --redis ${await userWithout("plain", "scripting")}`).ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^bimacro: cannot use Redis.*NOPERM.*\n$/),
    });
  });

  test("a long text travels in compressed chunks", async () => {
    const { redis } = shared;
    onTestFinished(() => redis.del("blob"));
    const text = Buffer.concat(new Array(100).fill(randomBytes(100_000)));
    await putBlob(redis, "blob", text);
    expect(await redis.hlen("blob")).toBe(3);
    expect(await redis.hstrlen("blob", "0")).toBeLessThan(200_000);
    expect(Buffer.compare(await getBlob(redis, "blob", 1e7), text)).toBe(0);
  });

  test("rediss:// works with a certificate that is trusted, and only then; a stopped worker exits", async () => {
    const { start, path } = workspace({ text: babble(500) });
    const [key, certificate, port] = [path("key.pem"), path("certificate.pem"), await freePort()];
    execFileSync(
      "openssl",
      [
        ..."req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split(
          " ",
        ),
        "-keyout",
        key,
        "-out",
        certificate,
      ],
      { stdio: "ignore" },
    );
    const server = await startRedis(
      0,
      "--tls-port",
      `${port}`,
      "--tls-cert-file",
      certificate,
      "--tls-key-file",
      key,
      "--tls-auth-clients",
      "no",
    );
    onTestFinished(() => void server.kill("SIGKILL"));
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: certificate, BIMACRO_REDIS_URL: `rediss://127.0.0.1:${port}/2` };
    await expect(worker(env.BIMACRO_REDIS_URL)).rejects.toThrow(/certificate/);
    const serving = start("worker --threads 1", { env });
    expect(
      (await resultOf(start("sweep text --seeds 1,2 --steps 100 --wait 60 --json --redis", { env }))).runs,
    ).toHaveLength(2);
    serving.child.kill("SIGINT");
    expect((await serving.ended).status).toBe(130);
  });
});
