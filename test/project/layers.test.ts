import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { ROOT } from "../shell.js";

const LAYERS =
  "support io suffix scheme words parse measure kernel bound grammar anneal codec engine runs sweep report cluster api cli".split(
    " ",
  );
const SOURCE = join(ROOT, "src");

test("every source folder is a layer", () => {
  expect(readdirSync(SOURCE).sort()).toEqual([...LAYERS, "index.ts"].sort());
});

test.each(LAYERS)("%s imports from no layer above it", (layer) => {
  const files = readdirSync(join(SOURCE, layer), { recursive: true }).filter((file) => file.endsWith(".ts"));
  const upward = files.flatMap((file) =>
    [...readFileSync(join(SOURCE, layer, file), "utf8").matchAll(/"(?:\.\.\/)+(\w+)[\w/-]*\.js"/g)]
      .filter(([, folder]) => folder === "index" || LAYERS.indexOf(folder) > LAYERS.indexOf(layer))
      .map(([path]) => `${file}: ${path}`),
  );
  expect(upward).toEqual([]);
});

test("the manual names every export", () => {
  const manual = readFileSync(join(ROOT, "docs/library.md"), "utf8");
  expect(Object.keys(library).filter((name) => !manual.includes(`\`${name}`))).toEqual([]);
});
