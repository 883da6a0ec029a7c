import { duration, type OptionSpec } from "../support/options.js";

export const WAIT_SECONDS = 10;
export const WAIT_OPTION: OptionSpec<number> = {
  value: "SECONDS",
  read: duration,
  help: "how long to wait for a first worker",
  otherwise: `${WAIT_SECONDS}`,
};
