import { badOption } from "../support/options.js";
import { quote } from "../support/wording.js";
import { type FlagSpec, flagName } from "./command.js";

/** What `--help` calls a flag's value tells what it is, so a new flag needs no entry here. */
const LIST = /^LIST$|,…$/;
const PATH = /^(FILE|DIR)$/;

/**
 * The value of a flag, from all that the command line has given it. Lists add up, and a later setting overrides an
 * earlier one. A file is never dropped: a flag that takes one refuses a second.
 */
export function valueOfFlag(key: string, spec: FlagSpec, values: (string | true)[]): unknown {
  const { repeatable, value: placeholder = "", namesFile = () => PATH.test(placeholder) } = spec;
  if (repeatable) return values;
  if (LIST.test(placeholder)) return values.join(",");
  const last = values[values.length - 1];
  const lost = values.find((each) => each !== last && each !== true && namesFile(each));
  if (lost === undefined) return last;
  const other = last === true ? "no name" : quote(last);
  throw badOption(`${flagName(key)} is given twice, with ${quote(lost)} and with ${other}; it takes only one`);
}
