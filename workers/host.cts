// CommonJS, since piscina calls `require` on it: Node aborts the process if a thread is ended inside the `require` of an ES module.
import type { MessagePort } from "node:worker_threads";

export = async function serve(port: MessagePort): Promise<void> {
  const { serveHost } = await import("../src/engine/serve-host.js");
  await serveHost(port);
};
