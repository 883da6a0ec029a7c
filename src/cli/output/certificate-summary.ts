import { type Certificate, type Claim, claimOf } from "../../bound/certificate.js";
import { lengthIn } from "../../support/units.js";
import { formatCount, plural } from "../../support/wording.js";
import { BOUND_METHOD_LABELS } from "./bound-methods.js";

/** What a certificate claims, and how many parts of each kind its proof has. */
interface CertificateFields extends Claim {
  kind: "certificate";
  boundMethod: Certificate["method"];
  substrings: number;
  sets: number;
  cases: number;
  pinned: number;
}

export function certificateFields(certificate: Certificate): CertificateFields {
  const { method, substrings, tree } = certificate;
  const nodes = tree?.nodes ?? [];
  return {
    kind: "certificate",
    ...claimOf(certificate),
    boundMethod: method,
    substrings: substrings.length / 3,
    sets: tree?.sets.length ?? 0,
    cases: nodes.filter((node) => "weights" in node).length,
    pinned: tree?.pinned.length ?? 0,
  };
}

export function certificateLines(file: string, certificate: Certificate): string[] {
  const { model, sha256, lowerBound, method, substrings, sets, cases, pinned } = certificateFields(certificate);
  const parts = [
    substrings > 0 && plural(substrings, "weighted substring"),
    cases > 0 && `${plural(cases, "case")} with weights on ${plural(sets, "set")} of positions`,
    method === "exhaustion" && `${plural(sets, "set")} of positions`,
    pinned > 0 && `${formatCount(pinned)} positions whose copies name their source`,
  ].filter((part) => part !== false);
  return [
    `${file}: a certificate that no ${model} scheme of its text has fewer than ${plural(lowerBound, "phrase")}`,
    `  text   ${lengthIn(certificate)}, SHA-256 ${sha256}`,
    `  proof  ${BOUND_METHOD_LABELS[method]}`,
    `  holds  ${parts.join("; ") || "nothing more: the check works the bound out again"}`,
    `not checked: bimacro verify ${file} INPUT does that`,
  ];
}
