// CommonJS, since piscina calls `require` on it: Node aborts the process if a thread is ended inside the `require` of an ES module.
import type { MessagePort } from "node:worker_threads";

export = async function serve(port: MessagePort): Promise<void> {
  // The port may be closed while the code is still loading.
  const closed = new Promise<void>((resolve) => port.once("close", resolve));
  const { serveHost } = await import("../src/engine/worker/host.js");
  await serveHost(port, closed);
};
