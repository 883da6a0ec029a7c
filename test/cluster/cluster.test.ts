import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test } from "vitest";
import { freePort, hasRedisServer, startRedis } from "../../bench/redis-server.js";
import { getBlob, putBlob } from "../../src/cluster/blobs.js";
import { keysOf, PREFIX, QUEUE, VERSION } from "../../src/cluster/protocol.js";
import { schemeFile } from "../oracles.js";
import { until, workspace } from "../shell.js";
import { babble, randomBytes } from "../texts.js";

const PASSWORD = "s3cret/pass@word";
const SWEEP = "sweep text --seeds 1..6 --steps 20000";
const available = hasRedisServer();
if (!available) console.warn("redis-server is not installed, so the cluster tests are skipped");

test.runIf(process.env.CI)("redis-server is installed under CI", () => expect(available).toBe(true));

async function cluster() {
  const port = await freePort();
  const space = workspace({ text: babble(3000), other: babble(2000, 2) });
  const url = `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`;
  const state = { server: await startRedis(port, "--requirepass", PASSWORD) };
  const redis = new Redis(url, { maxRetriesPerRequest: null }).on("error", () => undefined);
  onTestFinished(() => {
    redis.disconnect();
    state.server.kill("SIGKILL");
  });
  mkdirSync(space.path("bimacro-runs"));
  const rowFiles = () =>
    readdirSync(space.path("bimacro-runs")).filter((run) => existsSync(space.path("bimacro-runs", run, "rows.jsonl")));
  return {
    ...space,
    url,
    port,
    redis,
    rows: () => rowFiles().flatMap((run) => space.read("bimacro-runs", run, "rows.jsonl").split("\n").slice(1)),
    /** Workers run in a folder of their own, and take the URL from the environment. */
    async worker() {
      const started = workspace().start("worker --threads 1", { env: { ...process.env, BIMACRO_REDIS_URL: url } });
      await until(() => started.output.stderr.includes("ready"));
      return started;
    },
    async restart() {
      state.server.kill("SIGKILL");
      await once(state.server, "exit");
      state.server = await startRedis(port, "--requirepass", PASSWORD);
    },
    /** All but the two that an idle worker writes by itself. */
    keys: async () => (await redis.keys("*")).filter((key) => !/:(stalled-check|meta)$/.test(key)),
    isBusy: async () => (await redis.llen(`${PREFIX}:${QUEUE}:active`)) > 0,
  };
}

const essence = ({ runs }) => runs.map(({ seconds, secondsToBest, ...run }) => run);

async function resultOf({ ended }) {
  const { status, stdout, stderr } = await ended;
  expect(status, stderr).toBe(0);
  expect(stdout + stderr).not.toContain("s3cret");
  return JSON.parse(stdout);
}

describe.runIf(available)("with a real Redis", () => {
  test("two sweeps at once give the rows and schemes of one machine, and leave no keys", async () => {
    const { start, json, worker, url, read, keys, path } = await cluster();
    await Promise.all([worker(), worker()]);
    const commands = [SWEEP, "sweep other --seeds 1..3 --steps 9000 --generations 3"];
    const remote = await Promise.all(
      commands.map((command, at) => resultOf(start(`${command} --redis ${url} -o remote${at} --json`))),
    );
    for (const [at, command] of commands.entries()) {
      expect(essence(remote[at])).toEqual(essence(json(`${command} -o local${at} --no-save`)));
      expect(read(`remote${at}`)).toBe(read(`local${at}`));
      for (const file of readdirSync(path("bimacro-runs", remote[at].run)))
        expect(read("bimacro-runs", remote[at].run, file)).not.toContain("s3cret");
    }
    expect(json("best text")).toMatchObject({ run: remote[0].run, size: remote[0].summary[0].best });
    expect((await resultOf(start(`tune text --time 3 --redis ${url} --json`))).runs).toBeGreaterThan(0);
    expect(await keys()).toEqual([]);
  });

  test("a killed worker, a killed submitter and a restart of Redis lose no run and double none", async () => {
    const { start, json, worker, url, rows, restart, keys, isBusy } = await cluster();
    const command = "sweep text --seeds 1..8 --steps 100000";
    const doomed = await worker();
    const first = start(`${command} --redis ${url}`);
    await until(async () => rows().length >= 1 && (await isBusy()));
    doomed.child.kill("SIGKILL");
    await worker();
    await until(() => rows().length >= 3);
    first.child.kill("SIGKILL");
    await first.ended;
    const second = start(`${command} --redis ${url} --json`);
    await until(() => rows().length >= 5);
    await restart();
    expect(essence(await resultOf(second))).toEqual(essence(json(`${command} --no-save`)));
    expect([rows().length, await keys()]).toEqual([8, []]);
  });

  test("BullMQ takes a dead worker's job back", async () => {
    const { start, worker, url, isBusy } = await cluster();
    const doomed = await worker();
    const sweep = start(`sweep text --seeds 1 --time 1.5 --redis ${url} --json`);
    await until(isBusy);
    doomed.child.kill("SIGKILL");
    await worker();
    expect((await resultOf(sweep)).runs).toHaveLength(1);
  });

  test("Ctrl-C cancels the jobs, and a stopped worker exits", async () => {
    const { start, worker, url, keys, isBusy } = await cluster();
    const serving = await worker();
    const { child, ended } = start(`sweep text --seeds 1..9 --time 1h --redis ${url}`);
    await until(isBusy);
    child.kill("SIGINT");
    expect([(await ended).status, await keys()]).toEqual([130, []]);
    expect((await resultOf(start(`sweep other --seeds 1 --steps 10 --redis ${url} --json`))).runs).toHaveLength(1);
    serving.child.kill("SIGINT");
    expect((await serving.ended).status).toBe(130);
  });

  test("an unreachable Redis, a wrong password, no worker and another version are each named", async () => {
    const { fails, start, url, port, redis, path } = await cluster();
    fails(`${SWEEP} --redis redis://:s3cret@127.0.0.1:${await freePort()}`, 1, /^(?!.*s3cret).*connection was refused/);
    fails(`worker --redis redis://:wrong@127.0.0.1:${port}`, 1, /refuses the password/);
    fails(`${SWEEP} --redis redis://127.0.0.1:${port}`, 1, /needs a password/);
    fails(`${SWEEP} --redis http://:s3cret@127.0.0.1`, 2, /^(?!.*s3cret).*must look like/);
    fails(`${SWEEP} --reddis=${url}`, 2, /^(?!.*s3cret).*unknown option/);
    fails("worker", 2, /no default address/);
    fails(`${SWEEP} --redis ${url} --wait 0.2`, 1, /no worker is connected/);
    const old = redis.duplicate();
    onTestFinished(() => old.disconnect());
    await old
      .on("message", () => redis.publish("bimacro:0:present", '{"id":"x","version":"0.0.1","threads":1}'))
      .subscribe("bimacro:0:roll-call");
    expect(await start(`${SWEEP} --redis ${url} --wait 1`).ended).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`is version 0.0.1, and takes no runs from this bimacro ${VERSION}`),
    });
    expect(readdirSync(path("bimacro-runs"))).toEqual([]);
  });

  test("a worker refuses bad jobs and goes on, and a submitter refuses a false scheme", async () => {
    const { start, worker, url, redis } = await cluster();
    const serving = await worker();
    const queue = new Queue(QUEUE, { connection: redis, prefix: PREFIX });
    const keys = keysOf("forged");
    await Promise.all([redis.set(keys.open, 1), putBlob(redis, keys.blob("0".repeat(64)), Buffer.from("abab"))]);
    await queue.add("run", { sweep: 7 });
    await queue.add("run", { sweep: "forged", id: 0, text: "0".repeat(64), length: 4, settings: {}, donors: [] });
    expect(String(Buffer.from(await until(() => getBlob(redis, keys.reply(0), 999))))).toMatch(
      /does not match its hash/,
    );
    expect(serving.output.stderr).toMatch(/refused a job/);

    const honest = await resultOf(start(`search text --steps 0 --no-save --json`));
    const sweep = start(`sweep text --seeds 1 --time 1h --redis ${url}`);
    const [{ data }] = await until(
      async () => (await queue.getActive()).filter((job) => job.data.length === 3000).at(0) && queue.getActive(),
    );
    const header = JSON.stringify({ summary: { ...honest, size: 2 }, curve: [] });
    await putBlob(
      redis,
      keysOf(data.sweep).reply(0),
      Buffer.from(
        `${header}\n${schemeFile("classic", [
          [-1, 97],
          [0, 2999],
        ])}`,
      ),
    );
    expect(await sweep.ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/result of run 0 from a worker: .*another text/),
    });
  });

  test("a paused queue is resumed, and all that a killed submitter leaves will expire", async () => {
    const { start, worker, url, redis, isBusy } = await cluster();
    await new Queue(QUEUE, { connection: redis, prefix: PREFIX }).pause();
    const serving = await worker();
    const { child, output } = start(`sweep text --seeds 1..9 --time 1h --redis ${url}`);
    await until(isBusy);
    expect(output.stderr).toMatch(/queue was paused/);
    child.kill("SIGKILL");
    const lasting = async () =>
      (await Promise.all((await redis.keys("*")).map((key) => redis.ttl(key)))).filter((ttl) => ttl === -1);
    await until(async () => (await lasting()).length === 0);
    serving.child.kill("SIGKILL");
    expect(await redis.ttl(`${PREFIX}:${QUEUE}:events`)).toBeGreaterThan(6 * 86_400);
  });

  test("a user without INFO can work, and one without scripts is told so", async () => {
    const { start, redis, port } = await cluster();
    const userWithout = async (name, category) => {
      await redis.acl("SETUSER", name, "on", ">pass", "~*", "&*", "+@all", `-@${category}`);
      return `redis://${name}:pass@127.0.0.1:${port}`;
    };
    const url = await userWithout("careful", "dangerous");
    const serving = start(`worker --threads 1 --redis ${url}`);
    expect(
      (await resultOf(start(`sweep text --seeds 1,2 --steps 100 --wait 60 --json --redis ${url}`))).runs,
    ).toHaveLength(2);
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
    const { redis } = await cluster();
    const text = Buffer.concat(new Array(100).fill(randomBytes(100_000)));
    await putBlob(redis, "blob", text);
    expect([
      await redis.hlen("blob"),
      (await redis.hstrlen("blob", "0")) < 200_000,
      Buffer.compare(await getBlob(redis, "blob", 1e7), text),
    ]).toEqual([3, true, 0]);
  });

  test("rediss:// works with a certificate that is trusted, and only then", async () => {
    const { start, path, fails } = workspace({ text: babble(500) });
    const [key, certificate, port] = [path("key.pem"), path("certificate.pem"), await freePort()];
    execFileSync(
      "openssl",
      [
        ..."req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split(" "),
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
    fails(`worker --redis ${env.BIMACRO_REDIS_URL}`, 1, /certificate/);
    start("worker --threads 1", { env });
    expect(
      (await resultOf(start("sweep text --seeds 1,2 --steps 100 --wait 60 --json --redis", { env }))).runs,
    ).toHaveLength(2);
  });
});
