// Runs command lines one after the other on a thread that stays, so that each finds its code loaded and compiled.
import { parentPort, workerData } from "node:worker_threads";
import { main } from "../dist/src/cli/main.js";
import { THRESHOLDS } from "../dist/src/engine/plan/thresholds.js";

THRESHOLDS.time.threadsKept = 600;
const { replies, done } = workerData;
const streams = { stdout: process.stdout, stderr: process.stderr };

parentPort.on("message", async (args) => {
  const began = performance.now();
  const written = { stdout: [], stderr: [] };
  for (const [name, stream] of Object.entries(streams)) {
    stream.removeAllListeners("error");
    stream.write = (piece) => written[name].push(Buffer.from(piece)) > 0;
  }
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.removeAllListeners(signal);
  process.uptime = () => (performance.now() - began) / 1000;
  process.exitCode = 0;
  await main(args);
  const [stdout, stderr] = [written.stdout, written.stderr].map((pieces) => Buffer.concat(pieces));
  replies.postMessage({ status: process.exitCode, stdout, stderr });
  Atomics.store(done, 0, 1);
  Atomics.notify(done, 0);
});
