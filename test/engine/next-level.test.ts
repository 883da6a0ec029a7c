import { expect, test, vi } from "vitest";
import { Kernel } from "../../src/engine/levels/kernel.js";
import { nextLevel } from "../../src/engine/levels/next-level.js";
import { searchShape } from "../../src/engine/levels/shapes.js";
import { Tokens } from "../../src/engine/levels/tokens.js";
import { WholeText } from "../../src/engine/levels/whole-text.js";
import { Planner } from "../../src/engine/plan/planner.js";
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

const SHAPE = searchShape(LENGTH, copiesOf(5000));
const [KERNEL, OTHER_KERNEL] = [new Kernel(SYMBOLS, SHAPE), new Kernel(SYMBOLS, SHAPE)];
const TOKENS = new Tokens(TEXT, 4);

/** The chains have gone from `before` to `size` in `steps` and `spent` seconds, and `seconds` are left. */
function moveAfter({ level = KERNEL, tokens = "unpaid", size = 10_000, steps = 0, spent = 0.1, ...rest }) {
  const { before = size, best = size, seconds = 20, copies = 5000, settings = {}, fits = () => true } = rest;
  const home = level === WHOLE ? WHOLE : KERNEL;
  vi.spyOn(level, "draftOf").mockReturnValue({ copies: copiesOf(copies) });
  const state = {
    level: home,
    best: { size: best },
    trial: level === home ? undefined : { level, best: { size } },
    stay: { began: { steps: 0, seconds: 0, size: before }, tokens, copiesToBeat: 5000 },
    steps: [steps],
    annealedSeconds: spent,
    plan: { chains: 2 },
  };
  const planner = Object.assign(new Planner({ settings, textLength: LENGTH, threads: 2, memory: 0 }), { fits });
  return nextLevel(state, { text: TEXT, planner, left: { unit: "seconds", effort: seconds, seconds } });
}

/** Where to, and the new stage of the tokens; or what is declined. */
function outlineOf({ to, draft, declined = "stay", tokens } = {}) {
  if (to === undefined) return declined;
  return `${to.kind === "tokens" ? `tokens ${to.coarseness}` : draft ? to.kind : "back"}, ${tokens}`;
}

const notWhole = (level) => level !== WHOLE;
const [LIMITED, ON_KERNELS] = [{ settings: { maxHeight: 8 } }, { settings: { kernel: "on" } }];
const TRIED = { level: TOKENS, tokens: "on trial" };
const PAID = { level: TOKENS, tokens: "paid", before: 11_000, spent: 4 };
const SPARSE = { size: 50, before: 60, copies: 40 };
const BEHIND = { level: OTHER_KERNEL, tokens: "paid", best: 40, size: 50, copies: 40 };

test.each([
  ["half the phrases are long copies", { tokens: "due" }, "tokens 5, on trial"],
  ["few phrases are long copies", { tokens: "due", size: 1e6 }, "no tokens"],
  ["there is no time for tokens", { tokens: "due", seconds: 1 }, "no tokens"],
  ["there is no memory for tokens", { tokens: "due", fits: () => false }, "no tokens"],
  ["a sparse text is soon indexed", { tokens: "due", ...SPARSE, seconds: 100 }, "whole, due"],
  ["it is not", { tokens: "due", ...SPARSE }, "tokens 5, on trial"],
  ["it has its first stay on the whole text", { level: WHOLE, tokens: "due", ...SPARSE }, "stay"],
  ["the first parse of tokens has saved 1%", { ...TRIED, copies: 4900 }, "back, unpaid"],
  ["it has saved 3%", { ...TRIED, copies: 4700 }, "whole, paid"],
  ["so it has, and the whole text is barred", { ...TRIED, copies: 4700, ...ON_KERNELS }, "tokens 1, paid"],
  ["so it has, and time is short", { ...TRIED, copies: 4700, seconds: 4, fits: notWhole }, "tokens 3, paid"],
  ["so it has, in a sparse text", { ...TRIED, ...SPARSE }, "stay"],
  ["under a limit, tokens get steps first", { ...TRIED, copies: 4900, ...LIMITED }, "stay"],
  ["there, 3% is too little", { ...TRIED, copies: 4700, steps: 20_000, ...LIMITED }, "back, unpaid"],
  ["there, 6% earn them their share of the time", { ...TRIED, copies: 4400, steps: 20_000, ...LIMITED }, "stay"],
  ["there, no tokens are passed over", { ...PAID, seconds: 30, ...LIMITED }, "tokens 3, paid"],
  ["the last tokens have not paid", { ...PAID, before: 10_010, ...ON_KERNELS }, "kernel, paid"],
  ["no tokens are finer", { ...PAID, level: new Tokens(TEXT, 1), ...ON_KERNELS }, "kernel, paid"],
  ["nothing is left", { ...PAID, seconds: 0 }, "kernel, paid"],
  ["the tokens' kernel does not fit", { ...PAID, fits: () => false }, "back, unpaid"],
  ["a kernel is catching up", { ...BEHIND, spent: 1 }, "stay"],
  ["it has not caught up", { ...BEHIND, spent: 3 }, "back, unpaid"],
  ["the tokens' kernel has had its time", { tokens: "paid", spent: 3 }, "whole, paid"],
  ["so it has, with little memory", { tokens: "paid", spent: 3, fits: notWhole, copies: 2000 }, "kernel, paid"],
  ["so it has, in a sparse text", { tokens: "paid", spent: 3, ...SPARSE }, "kernel, paid"],
  ["a kernel is not spent", { steps: 1e6, spent: 100 }, "stay"],
  ["a kernel is spent", { steps: 6e6, copies: 2000 }, "kernel, unpaid"],
  ["it is spent, with little time", { steps: 6e6, seconds: 1, copies: 2000 }, "none"],
  ["it is spent, and the next is most of the text", { steps: 6e6, seconds: 200, copies: 20_000 }, "whole, unpaid"],
  ["the whole text is the last level", { level: WHOLE, tokens: "paid", steps: 1e9 }, "stay"],
])("%s", (_, record, outline) => {
  expect(outlineOf(moveAfter(record))).toBe(outline);
});

test("after the finest tokens, only a search that has lockstep skips the small kernel", () => {
  const record = { ...PAID, level: new Tokens(TEXT, 1), seconds: 100, spent: 20, copies: 2000, fits: notWhole };
  const [limited, free] = [LIMITED, {}].map((each) => moveAfter({ ...record, ...each }).to.shape.long);
  expect(limited).toBe(searchShape(LENGTH, copiesOf(2000)).long);
  expect(free).toBeGreaterThan(limited);
});
