import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { FORESTS } from "../../src/anneal/forests/forest.js";
import { tierGap } from "../../src/anneal/forests/tiers.js";
import { REVERSE, SQUEEZE } from "../../src/anneal/moves/moves.js";
import { Placer } from "../../src/anneal/moves/placer.js";
import { TunedMoves } from "../../src/anneal/moves/tuned-moves.js";
import { NO_SOURCE, SchemeBuilder } from "../../src/scheme/scheme.js";
import { buildIndex } from "../../src/suffix/build.js";
import { Random } from "../../src/support/random.js";
import { expectSchemeOf } from "../oracles.js";
import { bytes } from "../texts.js";
import { chainOn, editorOn, tiersOf } from "./fixture.js";

const PAGE = readFileSync(new URL("../../docs/method/annealing.md", import.meta.url), "utf8");
const SETTINGS = { moves: "tuned", fewPhrases: true } as const;

/** The lines of the first fenced block under a heading of the page, without the one that numbers the positions. */
function shownUnder(heading) {
  return PAGE.split(`### ${heading}\n`)[1].split("```")[1].trim().split("\n").slice(1);
}

/** A classic scheme from phrases such as "a b ab←0". */
function example(written) {
  const phrases = written.split(" ").map((phrase) => phrase.split("←"));
  const text = bytes(phrases.map(([letters]) => letters).join(""));
  const builder = new SchemeBuilder(text, "classic");
  for (const [letters, source = NO_SOURCE] of phrases) builder.add(Number(source), letters.length);
  return { text, scheme: builder.finish() };
}

/** Checks a scheme, and draws it as the page does. */
function row(label, text, scheme) {
  expectSchemeOf(scheme, text);
  const phrases = [...scheme.sources].map((source, phrase) => {
    const start = scheme.starts[phrase];
    const letters = [...String.fromCharCode(...text.subarray(start, scheme.starts[phrase + 1]))].join("  ");
    return source === NO_SOURCE ? { cells: ` ${letters} ` } : { cells: `[${letters}]`, link: `${start}←${source}` };
  });
  const cells = phrases.map((phrase) => phrase.cells).join("");
  const links = phrases.flatMap(({ link }) => link ?? []).join(" ");
  return `${label.padEnd(10)}${cells}${String(scheme.size).padStart(6)}  ${links}`;
}

/** The rows of a move: before it, once each victim has been parsed again, and after it. */
function rowsOf(text, { table }, placer, move) {
  const rows = [row("before", text, table.toScheme(text))];
  vi.spyOn(placer, "parseAgain").mockImplementation((start, end) => {
    const parsed = Placer.prototype.parseAgain.call(placer, start, end);
    if (parsed) rows.push(row("ejected", text, table.toScheme(text)));
    return parsed;
  });
  return move() ? [...rows, row("after", text, table.toScheme(text))] : rows;
}

/** The rows of the first step of that kind that a seed gives, with every sweep about to reach the phrase at `start`. */
function stepOfKind({ text, scheme }, forest, kind, start) {
  const index = buildIndex(text);
  for (let seed = 0; seed < 200; seed++) {
    const editor = editorOn(scheme, forest);
    const moves = new TunedMoves(index, editor, new Random(seed), SETTINGS);
    moves.cursors.fill(start - 1);
    const rows = rowsOf(text, editor, moves.placer, () => moves.propose(0));
    if (moves.kind === kind) return rows;
  }
  return [];
}

test.each(FORESTS)("ejection turns a copy around, and a merge follows (%s)", (forest) => {
  const { text, scheme } = example("a b b c ab←0 c");
  const editor = editorOn(scheme, forest);
  const placer = new Placer(buildIndex(text), editor, new Random(1), SETTINGS);
  placer.allow(0);
  expect(placer.place(0, 2, 0)).toBe(false);
  editor.undo();
  expect(rowsOf(text, editor, placer, () => placer.place(0, 2, 1))).toEqual(shownUnder("Ejection"));
});

test.each(FORESTS)("a reversal moves a cluster of boundaries (%s)", (forest) => {
  expect(stepOfKind(example("a b c bc←1 d abc←0 d"), forest, REVERSE, 6)).toEqual(shownUnder("Reversal"));
});

test.each(FORESTS)("a squeeze covers three phrases with two (%s)", (forest) => {
  expect(stepOfKind(example("a b c b bb←3 cb←2"), forest, SQUEEZE, 3)).toEqual(shownUnder("Squeezes"));
});

test.each(FORESTS)("a graft ends smaller than the chain and its partner (%s)", (forest) => {
  const { text, scheme } = example("ab←4 b c a bc←2 x y z y yy←10 zy←9");
  const partner = example("a b b c ab←0 c x y z yy←11 yzy←8").scheme;
  const chain = chainOn(text, { start: scheme, forest });
  chain.graft(partner);
  const rows = [row("before", text, scheme), row("partner", text, partner), row("after", text, chain.state().scheme)];
  expect(rows).toEqual(shownUnder("Grafts"));
});

test("the tier forest refuses a cycle, and lowers a path that is none", () => {
  const { text, scheme } = example("a b x ab←0 y ab←3");
  // A chain spreads its tiers by the gap, as the fixture's editor does not.
  const chain = chainOn(text, { start: scheme, forest: "array" });
  const { editor } = chain;
  const rows = (label) => [
    row(label, text, editor.table.toScheme(text)),
    `tier     ${[...tiersOf(chain).subarray(0, text.length)].map((tier) => String(tier / tierGap(text.length)).padStart(3)).join("")}`,
  ];
  const before = rows("before");
  editor.clear(0, 2);
  expect(editor.attach(0, 2, 6)).toBe(false);
  editor.split(4);
  expect(editor.attach(0, 2, 6)).toBe(true);
  expect([...before, ...rows("after")]).toEqual(shownUnder("The tier forest"));
});
