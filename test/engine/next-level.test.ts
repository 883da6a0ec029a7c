import { expect, test } from "vitest";
import { Kernel } from "../../src/engine/levels/kernel.js";
import { nextLevel } from "../../src/engine/levels/next-level.js";
import { searchShape } from "../../src/engine/levels/shapes.js";
import { Tokens } from "../../src/engine/levels/tokens.js";
import { WholeText } from "../../src/engine/levels/whole-text.js";
import { NOMINAL_SPEED } from "../../src/engine/plan/speed.js";
import { CopyList } from "../../src/scheme/copies.js";

/** A text of 30 million symbols that is never read. Indexing all of it takes 7.7 s. */
const LENGTH = 3e7;
const SYMBOLS = { length: LENGTH, BYTES_PER_ELEMENT: 1 };
const WHOLE = new WholeText({ symbols: SYMBOLS });
const TEXT = { length: LENGTH, symbols: SYMBOLS, whole: WHOLE };

function copiesOf(count) {
  const [list, length] = [new CopyList(), LENGTH / (count + 1)];
  for (let copy = 1; copy <= count; copy++)
    list.add(Math.ceil(copy * length), Math.floor((copy + 1) * length), -Math.floor(length));
  return list.finish();
}

const KERNEL = new Kernel(SYMBOLS, searchShape(LENGTH, copiesOf(5000)));
const TOKENS = new Tokens(TEXT, 4);
const OTHER_KERNEL = new Kernel(SYMBOLS, KERNEL.shape);

/** The chains have gone from `before` to `size` in `steps` and `spent` seconds, and `seconds` are left. */
function moveAfter({
  level = KERNEL,
  tokens = "unpaid",
  size = 10_000,
  before = size,
  steps = 0,
  spent = 0.1,
  ...rest
}) {
  const {
    seconds = 20,
    copies = 5000,
    best = size,
    cameFrom,
    lz77,
    maxHeight,
    whole = "unbuilt",
    fits = () => true,
  } = rest;
  const began = { steps: 0, seconds: 0, size: before };
  const standing = {
    level,
    stay: { began, reviewed: began, tokens, copiesToBeat: 5000 },
    now: { steps, seconds: spent, size },
    cameFrom,
    draft: () => ({ copies: copiesOf(copies) }),
    home: { level: level === WHOLE ? WHOLE : KERNEL, size: best },
    lz77: lz77 && { copies: copiesOf(100), scheme: { size: lz77 } },
  };
  const left = { unit: "seconds", effort: seconds, seconds };
  return nextLevel(standing, { text: TEXT, goal: { maxHeight }, left, speed: NOMINAL_SPEED, whole, fits });
}

/** Where to, what is declined, and the new stage of the tokens. */
function outlineOf({ to, draft, declined, stay }) {
  const place = to?.kind === "tokens" ? `tokens ${to.coarseness}` : to && (draft ? to.kind : "back");
  return [place ?? declined ?? "stay", stay?.tokens].filter(Boolean).join(", ");
}

const notWhole = (level) => level !== WHOLE;
const TRIED = { level: TOKENS, tokens: "on trial", steps: 20_000, spent: 2 };
const PAID = { ...TRIED, tokens: "paid", before: 10_200, spent: 4 };
const BEHIND = { level: OTHER_KERNEL, tokens: "paid", best: 40, size: 50, copies: 40 };

test.each([
  ["half the phrases are long copies", { tokens: "due" }, "tokens 5, on trial"],
  ["few phrases are long copies", { tokens: "due", size: 1e6 }, "no tokens, unpaid"],
  ["there is no time for tokens", { tokens: "due", seconds: 1 }, "no tokens, unpaid"],
  ["there is no memory for tokens", { tokens: "due", fits: () => false }, "no tokens, unpaid"],
  ["a sparse text has its first turn", { level: WHOLE, tokens: "due", size: 30, copies: 20 }, "stay"],
  ["that turn is over", { level: WHOLE, tokens: "due", size: 30, copies: 20, steps: 60_000 }, "tokens 7, on trial"],
  ["tokens have just been built", { ...TRIED, cameFrom: "kernel" }, "stay"],
  ["tokens are not due for review", { ...TRIED, steps: 100 }, "stay"],
  ["tokens have saved 1%", { ...TRIED, copies: 4900 }, "back, unpaid"],
  ["tokens have saved 3%, and gain fast", { ...TRIED, copies: 4700, before: 11_000 }, "stay"],
  ["tokens have saved 3%, and gain slowly", { ...TRIED, copies: 4700, seconds: 30 }, "whole, paid"],
  ["their first parse has saved 3%", { ...TRIED, copies: 4700, steps: 0, cameFrom: "kernel" }, "whole, paid"],
  ["so it has, and no other level is in reach", { ...TRIED, copies: 4700, cameFrom: "kernel", seconds: 2 }, "stay"],
  ["so it has, in a sparse text", { ...TRIED, copies: 40, size: 50, cameFrom: "kernel" }, "stay"],
  ["3% is too little under a limit", { ...TRIED, copies: 4700, maxHeight: 8 }, "back, unpaid"],
  ["the whole text is barred", { ...PAID, seconds: 16, whole: "barred" }, "tokens 1, paid"],
  ["it does not fit, and time is short", { ...PAID, seconds: 7, fits: notWhole }, "tokens 2, paid"],
  ["under a limit no tokens are passed over", { ...PAID, before: 11_000, seconds: 30, maxHeight: 8 }, "tokens 3, paid"],
  [
    "there, finer ones would put the whole text out of reach",
    { ...PAID, before: 11_000, seconds: 12, maxHeight: 8 },
    "kernel, paid",
  ],
  ["the last tokens have not paid", { ...PAID, before: 10_010, seconds: 30, whole: "barred" }, "kernel, paid"],
  [
    "no tokens are finer",
    { ...PAID, level: new Tokens(TEXT, 1), seconds: 1000, spent: 200, whole: "barred" },
    "kernel, paid",
  ],
  ["nothing is left", { ...PAID, seconds: 0 }, "kernel, paid"],
  ["the tokens' kernel does not fit", { ...PAID, fits: () => false }, "back, paid"],
  ["the tokens' kernel is no better", { ...BEHIND, best: 9000, size: 9001, cameFrom: "tokens" }, "back"],
  ["a sparse text may catch up there", { ...BEHIND, cameFrom: "tokens" }, "stay"],
  ["it is catching up", { ...BEHIND, spent: 1 }, "stay"],
  ["it has not caught up", { ...BEHIND, spent: 2 }, "back"],
  ["a larger kernel counts more hops", { ...BEHIND, cameFrom: "kernel" }, "back"],
  ["the tokens' kernel is better", { tokens: "paid", cameFrom: "tokens" }, "whole"],
  ["so it is, with little time", { tokens: "paid", cameFrom: "tokens", seconds: 5, copies: 2000 }, "kernel"],
  ["so it is, with little memory", { tokens: "paid", cameFrom: "tokens", fits: notWhole, copies: 2000 }, "kernel"],
  ["so it is, for a sparse text", { tokens: "paid", cameFrom: "tokens", size: 50 }, "stay"],
  ["LZ77 is smaller", { lz77: 9000 }, "kernel"],
  ["a kernel is not spent", { steps: 1e6 }, "stay"],
  ["a kernel is spent", { steps: 6e6, copies: 2000 }, "kernel"],
  ["it is spent, with little time", { steps: 6e6, seconds: 1, copies: 2000 }, "none"],
  ["it is spent, and the next is most of the text", { steps: 6e6, seconds: 200, copies: 20_000 }, "whole"],
  ["the whole text is the last level", { level: WHOLE, tokens: "paid", steps: 1e9 }, "stay"],
])("%s", (_, record, outline) => {
  expect(outlineOf(moveAfter(record))).toBe(outline);
});
