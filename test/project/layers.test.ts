import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { ROOT } from "../shell.js";

const LAYERS =
  "support io suffix scheme words parse grammar measure kernel coarse bound anneal height codec engine runs sweep report cluster api cli".split(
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

const ENTRIES = readdirSync(SOURCE, { recursive: true, withFileTypes: true });
/** By file, the files that it imports, types and lazy imports included. */
const IMPORTS = new Map(
  ENTRIES.filter((entry) => entry.isFile()).map(({ parentPath, name }) => {
    const file = join(parentPath, name);
    const targets = [...readFileSync(file, "utf8").matchAll(/"(\.[./\w-]*)\.js"/g)];
    return [relative(SOURCE, file), targets.map(([, path]) => relative(SOURCE, join(dirname(file), `${path}.ts`)))];
  }),
);

function cycleIn(imports, file, path = [], done = new Set()) {
  if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
  if (done.has(file)) return undefined;
  done.add(file);
  for (const target of imports.get(file)) {
    const cycle = cycleIn(imports, target, [...path, file], done);
    if (cycle !== undefined) return cycle;
  }
  return undefined;
}

test("no files import each other in a cycle", () => {
  expect(cycleIn(new Map(Object.entries({ a: ["b"], b: ["c"], c: ["b"] })), "a")).toEqual(["b", "c", "b"]);
  const done = new Set();
  expect([...IMPORTS.keys()].flatMap((file) => cycleIn(IMPORTS, file, [], done)?.join(" → ") ?? [])).toEqual([]);
});

test("no folder has more than 25 files", () => {
  const folders = [...IMPORTS.keys()].map(dirname);
  expect([...new Set(folders)].filter((folder) => folders.filter((each) => each === folder).length > 25)).toEqual([]);
});

test("the rest of the engine reaches the code of a pool thread only through that thread", () => {
  const isWorker = (file) => file.startsWith(join("engine", "worker"));
  const others = [...IMPORTS.keys()].filter((file) => file.startsWith("engine") && !isWorker(file));
  const loads = (file) => /^import (?!type)[^;]*\/worker\//m.test(readFileSync(join(SOURCE, file), "utf8"));
  expect(others.filter(loads)).toEqual([]);
});

test("the manual names every export", () => {
  const manual = readFileSync(join(ROOT, "docs/library.md"), "utf8");
  expect(Object.keys(library).filter((name) => !manual.includes(`\`${name}`))).toEqual([]);
});
