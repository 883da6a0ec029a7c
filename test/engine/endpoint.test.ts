import { MessageChannel } from "node:worker_threads";
import { expose, wrap } from "comlink";
import { expect, onTestFinished, test } from "vitest";
import { endpointOf } from "../../src/engine/threads/endpoint.js";

test("views past 4 GiB arrive whole, in calls and in answers", async () => {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  expose((message) => message, endpointOf(port2));
  // Memory that is never touched costs nothing.
  const buffer = new SharedArrayBuffer(2 ** 32 + 64);
  const views = [new Int32Array(buffer), new Float64Array(buffer), new Uint8Array(buffer, 2 ** 32 + 8, 4)];
  const { memory, rest } = await wrap(endpointOf(port1))({ memory: { views }, rest: [Int32Array.of(7), NaN, null] });
  const shapeOf = (view) => [view[Symbol.toStringTag], view.byteOffset, view.length];
  expect(memory.views.map(shapeOf)).toEqual(views.map(shapeOf));
  memory.views[0][2 ** 30 + 2] = -1;
  expect([...views[2]]).toEqual([255, 255, 255, 255]);
  expect(rest).toEqual([Int32Array.of(7), NaN, null]);
});
