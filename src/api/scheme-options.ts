import { SETTINGS, type Settings, type StartName } from "../engine/plan/settings.js";
import { givenScheme, looksLikeScheme, type SchemeInput } from "../scheme/given.js";
import type { Scheme } from "../scheme/scheme.js";
import { about } from "../support/errors.js";
import { expected, type OptionSpec, type OptionTable } from "../support/options.js";

/** The options that take a scheme, in any form that a program may give it. */

export const SCHEME_OPTION: OptionSpec<Scheme> = {
  read: (value, name) => {
    if (typeof value !== "object") throw expected(name, "a scheme", value);
    return about(`the ${name}`, () => givenScheme(value));
  },
  help: "a scheme",
};

/** The options once `SCHEME_OPTION` has read their scheme. */
export type WithScheme<Options> = Omit<Options, "scheme"> & { scheme?: Scheme };

export interface GivenSettings extends Omit<Settings, "start"> {
  start?: StartName | SchemeInput;
}

export const GIVEN_SETTINGS: OptionTable<Settings> = {
  ...SETTINGS,
  start: {
    ...SETTINGS.start,
    read: (value, name) => (looksLikeScheme(value) ? SCHEME_OPTION : SETTINGS.start).read(value, name),
  },
};

/** The options once `GIVEN_SETTINGS` has read their start. */
export type WithStart<Options> = Omit<Options, "start"> & Pick<Settings, "start">;
