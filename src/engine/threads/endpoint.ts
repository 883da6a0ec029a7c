import type { MessagePort } from "node:worker_threads";
import type { Endpoint } from "comlink";

/** Posting a view cuts its length and its offset to 32 bits, without an error. Its buffer arrives whole. */
const POSTABLE_BYTES = 2 ** 32;
const VIEWS = { Uint8Array, Uint16Array, Int32Array, Float64Array };

type View = InstanceType<(typeof VIEWS)[keyof typeof VIEWS]>;

/** A view that travels as its parts. */
interface Parts {
  viewOf: ArrayBuffer;
  kind: keyof typeof VIEWS;
  byteOffset: number;
  length: number;
}

/** A port as comlink needs it, on which views of any length arrive whole, wherever they are in a message. */
export function endpointOf(port: MessagePort): Endpoint {
  return {
    postMessage: (message: unknown) => port.postMessage(replaceIn(message, takeApart)),
    addEventListener: (_, listener) =>
      port.on("message", (message) =>
        (listener as (event: unknown) => void)({ data: replaceIn(message, putTogether) }),
      ),
    removeEventListener: () => port.removeAllListeners("message"),
  };
}

function takeApart(value: object): unknown {
  if (!ArrayBuffer.isView(value)) return undefined;
  const { buffer, byteOffset, byteLength, length, [Symbol.toStringTag]: kind } = value as View;
  return byteOffset + byteLength < POSTABLE_BYTES ? value : { viewOf: buffer, kind, byteOffset, length };
}

function putTogether(value: object): unknown {
  if (!("viewOf" in value)) return ArrayBuffer.isView(value) ? value : undefined;
  const { viewOf, kind, byteOffset, length } = value as Parts;
  return new VIEWS[kind](viewOf, byteOffset, length);
}

/** The value with what `replace` gives in place of the objects in it. Whatever holds no change is not copied. */
function replaceIn(value: unknown, replace: (object: object) => unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  const replaced = replace(value);
  if (replaced !== undefined) return replaced;
  let copy: object | undefined;
  for (const [key, item] of Object.entries(value)) {
    const changed = replaceIn(item, replace);
    if (Object.is(changed, item)) continue;
    copy = Object.assign(copy ?? (Array.isArray(value) ? [...value] : { ...value }), { [key]: changed });
  }
  return copy ?? value;
}
