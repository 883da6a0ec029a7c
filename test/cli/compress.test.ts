import { spawnSync } from "node:child_process";
import { chmodSync, chownSync, existsSync, mkdirSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { compress, decompress } from "../../src/index.js";
import { failure, firstDifference } from "../oracles.js";
import { BIN, workspace } from "../shell.js";
import { babble, randomBytes } from "../texts.js";

const TEXTS = { a: babble(500), b: babble(400, 2), c: babble(300, 3) };
const isPosix = process.platform !== "win32";

function shell(space, script) {
  const env = { ...process.env, BIMACRO: `${process.execPath} ${BIN}` };
  const { status, stdout, stderr } = spawnSync("sh", ["-ec", script], { cwd: space.dir, env, encoding: "latin1" });
  expect(status, stderr).toBe(0);
  return stdout;
}

test.runIf(isPosix)("/dev/stdout gets the data and nothing else, as a pipe and as a file", () => {
  const space = workspace(TEXTS);
  shell(space, "$BIMACRO compress a -o /dev/stdout | $BIMACRO decompress -o /dev/stdout > again; cmp a again");
  expect(JSON.parse(shell(space, "$BIMACRO parse a --method lex -o /dev/stdout | cat")).length).toBe(500);
});

test("a closed standard output abandons no file", async () => {
  const { start, path } = workspace(TEXTS);
  const { child, ended } = start("compress a b c --threads 1 --parse anneal --steps 10");
  child.stdout.destroy();
  expect(await ended).toMatchObject({ status: 0, stderr: "" });
  expect(Object.keys(TEXTS).filter((name) => !existsSync(path(`${name}.bmz`)))).toEqual([]);
});

test("a batch reports each file that fails, does the others, and ends with 1", () => {
  const { run, path, read } = workspace({ ...TEXTS, "bad.bmz": "nonsense" });
  mkdirSync(path("folder"));
  expect(run("compress a missing folder b")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/missing: no such.*\n.*folder: it is a folder.*\n$/),
  });
  expect(run("decompress -c a.bmz bad.bmz missing.bmz b.bmz")).toMatchObject({
    status: 1,
    stdout: read("a") + read("b"),
  });
});

test("joined files give their texts joined, and stray bytes are named", async () => {
  const inner = (await compress(randomBytes(200))).data;
  const texts = [TEXTS.a, new Uint8Array(0), Buffer.concat([randomBytes(900), inner]), TEXTS.b];
  const files = await Promise.all(texts.map(async (text) => (await compress(text)).data));
  const joined = Buffer.concat(files);
  expect(firstDifference(decompress(joined), Buffer.concat(texts))).toBeUndefined();
  expect(failure(() => decompress(joined, { maxLength: 1500 }))?.code).toBe("TOO_LARGE");
  expect(() => decompress(Buffer.concat([joined, Buffer.from("\n")]))).toThrow(
    `1 stray byte after the end of a whole compressed file; head -c ${joined.length} `,
  );
  expect(() => decompress(joined.subarray(0, -1))).toThrow(/cut short/);
});

test.runIf(isPosix)("the output has the mode of its source and, where that is allowed, its owner", () => {
  const space = workspace(TEXTS);
  chmodSync(space.path("a"), 0o664);
  if (process.getuid() === 0) chownSync(space.path("a"), 1234, 4321);
  shell(space, "umask 077; $BIMACRO compress -k a; $BIMACRO compress -d a.bmz -o again");
  const [source, ...outputs] = ["a", "a.bmz", "again"]
    .map((name) => statSync(space.path(name)))
    .map(({ mode, uid, gid }) => [mode, uid, gid]);
  expect(outputs).toEqual([source, source]);
});

test.runIf(process.platform === "linux")("tar packs and unpacks with it", () => {
  const tar = 'tar -I "$BIMACRO compress --code gamma"';
  expect(shell(workspace(TEXTS), `${tar} -cf all a b; ${tar} -xOf all b`)).toBe(
    Buffer.from(TEXTS.b).toString("latin1"),
  );
});
