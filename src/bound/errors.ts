import { BimacroError } from "../support/errors.js";

export function invalidCertificate(message: string): BimacroError {
  return new BimacroError("INVALID_CERTIFICATE", message);
}
