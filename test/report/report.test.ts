import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { report, search, sweep } from "../../src/index.js";
import { workspace } from "../shell.js";
import { babble, bytes } from "../texts.js";

const NAME = '<script>alert("x")</script>&';

async function pageOf(work) {
  const { dir } = workspace();
  const result = await work(dir);
  const markup = await report(result.run, { runs: dir });
  const { document } = parseHTML(markup);
  expect(document.querySelectorAll("script, link, img, [src], [href]")).toHaveLength(0);
  expect(document.querySelector("h1").textContent).toContain(NAME);
  expect(markup).not.toMatch(/NaN|undefined/);
  return {
    result,
    document,
    titles: [...document.querySelectorAll("h2")].map((title) => title.textContent.replace(`${NAME}: `, "")),
  };
}

test("a search's page has its four pictures, and a line for each chain", async () => {
  const { result, document, titles } = await pageOf((runs) =>
    search({ name: NAME, bytes: babble(3000) }, { steps: 5000, chains: 3, runs }),
  );
  expect(titles).toEqual(["Size against time", "The ladder", "The plan", "Acceptance by kind of move", "The scheme"]);
  const sizes = document.querySelector("section svg");
  expect(sizes.querySelectorAll('[aria-label="line"] path')).toHaveLength(3);
  expect(sizes.textContent).toContain(`LZ77 ${result.lz77}`);
  expect(sizes.textContent).toContain(`lower bound ${result.lowerBound}`);
});

test("a small scheme is drawn with an arc for each copy", async () => {
  const { result, document } = await pageOf((runs) => search({ name: NAME, bytes: babble(200) }, { steps: 500, runs }));
  const arcs = [...document.querySelectorAll("section")].at(-1).querySelectorAll('[aria-label="line"] path');
  expect(arcs).toHaveLength(result.scheme.sources.filter((source) => source >= 0).length);
});

test("a sweep's page has the table and the spread", async () => {
  const { document, titles } = await pageOf((runs) =>
    sweep({ name: NAME, bytes: babble(900) }, { steps: 500, seeds: "1..3", grid: { hot: [0.2, 0.3] }, runs }),
  );
  expect(titles).toEqual(expect.arrayContaining(["size against time", "the spread over seeds", "the best scheme"]));
  expect(document.querySelector("table").querySelectorAll("tbody tr")).toHaveLength(2);
});

test("an empty text has a page too", async () => {
  expect((await pageOf((runs) => search({ name: NAME, bytes: bytes("") }, { runs }))).titles).toContain("The scheme");
});
