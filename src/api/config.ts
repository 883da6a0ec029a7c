import { existsSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { SETTINGS, type Settings, STARTS } from "../engine/plan/settings.js";
import { lookAlikeIn, toUtf8 } from "../io/encoding.js";
import { readingAs } from "../io/file-kind.js";
import { badFormat, parseJson } from "../io/json-rows.js";
import { readBytes } from "../io/read.js";
import { checkFormat, type Format } from "../io/versioned-json.js";
import { BimacroError, blame, messageOf } from "../support/errors.js";
import { oneOf, readOptions, words } from "../support/options.js";
import { packageFile } from "../support/package.js";
import { alternatives } from "../support/wording.js";
import { readScheme } from "./scheme-files.js";

const CONFIG_FORMAT: Format = { format: "bimacro-config", version: 1 };
const MAX_CONFIG_BYTES = 2 ** 20;
const PRESETS = packageFile("config");

/** Settings as flags and files give them, where `start` may name a scheme file. */
export type WrittenSettings = Omit<Settings, "start"> & { start?: string };

export async function withStartScheme({ start, ...rest }: WrittenSettings, folder?: string): Promise<Settings> {
  if (start === undefined) return rest;
  const name = STARTS.find((each) => each === start);
  if (name !== undefined) return { ...rest, start: name };
  const file = folder === undefined ? start : resolve(folder, start);
  if (start !== "-" && !existsSync(file)) {
    throw new BimacroError(
      "CANNOT_READ",
      `cannot read ${file}: no such file; a start is a scheme file, ${alternatives(STARTS)}`,
    );
  }
  return { ...rest, start: await readScheme(file) };
}

/** TOML, or JSON if it opens with a brace or a slash. `format` and `version` may be left out. */
export async function parseConfig(file: Uint8Array): Promise<WrittenSettings> {
  const source = toUtf8(file).toString();
  if (source.trim() === "") throw badFormat("the file is empty");
  const toml = /^\s*[{/]/.test(source) ? undefined : await import("smol-toml");
  const document = readingAs("a config", file, () => (toml ? parseToml(source, toml) : parseJson(source)));
  const { format, version, ...fields } = checkFormat({ ...CONFIG_FORMAT, ...(document as object) }, CONFIG_FORMAT);
  const given = Object.fromEntries(
    Object.entries(fields).map(([key, value]) => [key === "max-height" ? "maxHeight" : key, value ?? undefined]),
  );
  return readOptions<WrittenSettings>({ ...SETTINGS, start: { ...SETTINGS.start, read: words } }, given);
}

function parseToml(source: string, { parse, TomlError }: typeof import("smol-toml")): unknown {
  try {
    return parse(source.replace(/\r\n?/g, "\n"));
  } catch (error) {
    const why = messageOf(error)
      .split("\n")[0]
      .replace(/^Invalid TOML document: /, "");
    if (!(error instanceof TomlError)) throw badFormat(`not valid TOML (${why})`);
    const line = source.split(/\r\n?|\n/)[error.line - 1] ?? "";
    const lookAlike = lookAlikeIn(line.replace(/"[^"]*"|#.*/g, ""));
    if (lookAlike !== undefined) throw badFormat(`line ${error.line} is not valid TOML: it has ${lookAlike}`);
    const hint = /=\s*\d+,\d/.test(line)
      ? "; write decimals with a point"
      : /=\s*\w*[a-df-z]/i.test(line)
        ? "; put words in quotes"
        : "";
    throw badFormat(`line ${error.line} is not valid TOML (${why})${hint}`);
  }
}

/** The settings of a config file. A start scheme that it names is looked for beside it. */
export async function readConfig(file: string): Promise<Settings> {
  const bytes = await readBytes(words(file, "the file name"), MAX_CONFIG_BYTES);
  const written = await parseConfig(bytes).catch((error: unknown) => blame(file, error));
  return withStartScheme(written, dirname(file));
}

export function presetNames(): string[] {
  return readdirSync(PRESETS)
    .filter((name) => name.endsWith(".toml"))
    .map((name) => name.slice(0, -".toml".length));
}

/** The settings of one of the presets that come with the package. */
export async function readPreset(name: string): Promise<Settings> {
  return readConfig(join(PRESETS, `${oneOf(presetNames())(name, "the preset")}.toml`));
}

/** Settings without functions or schemes, as TOML under a comment, or as JSON. */
export function formatConfig(settings: Settings, comment: string[], asJson: boolean): string {
  const fields = { ...CONFIG_FORMAT, ...settings };
  if (asJson) return `${JSON.stringify(fields, null, 2)}\n`;
  const lines = Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : `${key} = ${JSON.stringify(value).replaceAll(",", ", ")}`,
  );
  return `${[...comment.map((line) => `# ${line}`), ...lines].join("\n")}\n`;
}
