import { modelOf } from "../engine/plan/settings.js";
import { parseJson } from "../io/json-rows.js";
import { conform } from "../runs/schemas.js";
import { checkHeight } from "../scheme/heights.js";
import { schemeFromJson } from "../scheme/json.js";
import { certify } from "../scheme/validate.js";
import type { Job, JobOutcome } from "../sweep/runner.js";
import { clusterFault } from "./address.js";
import { replySchema } from "./protocol.js";

/** Reads a worker's reply. Nothing in it is taken on trust but its timings and its bound. */
export function outcomeOf(reply: Uint8Array, { text, settings }: Job): JobOutcome {
  const lineEnd = reply.indexOf(0x0a);
  const header = conform(replySchema, parseJson(Buffer.from(reply.subarray(0, lineEnd)).toString()));
  if ("failure" in header) throw clusterFault(header.failure);
  const scheme = certify(schemeFromJson(reply.subarray(lineEnd + 1)), text, text.sha256);
  const { summary, curve } = header;
  const agrees =
    summary.size === scheme.size &&
    summary.model === scheme.model &&
    scheme.model === modelOf(settings) &&
    summary.lowerBound <= scheme.size &&
    summary.maxHeight === (settings.maxHeight ?? null) &&
    summary.height === (settings.maxHeight === undefined ? null : checkHeight(scheme, settings.maxHeight));
  if (!agrees || summary.seed !== (settings.seed ?? summary.seed))
    throw clusterFault("it does not fit its scheme or its job");
  return { summary, curve, scheme };
}
