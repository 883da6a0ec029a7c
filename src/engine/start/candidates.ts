import { quickParse } from "../../height/quick-parse.js";
import { copiesOf } from "../../scheme/copies.js";
import type { Scheme } from "../../scheme/scheme.js";
import { Kernel } from "../levels/kernel.js";
import type { Draft } from "../levels/level-kind.js";
import { searchShape, usableCopies } from "../levels/shapes.js";
import type { ParseName } from "../plan/settings.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import type { Crew } from "../threads/crew.js";
import { bestLayouts } from "./layerings.js";
import type { Candidate, Preparation } from "./start.js";

/** The ways to a first scheme. A new one is a candidate in one of these lists. */

/** A scheme of the text that the chains are to go on from. */
export interface Given extends Pick<Candidate, "name" | "about"> {
  scheme: Scheme;
}

interface Candidates {
  list: Candidate[];
  /** For when none of them is done in time. Without one, that is LZ77. */
  lastResort?(): Given;
}

type Drafted = Omit<Candidate, "level"> & { from: Draft };

const SIDE_BY_SIDE = "the members of a collection, parsed side by side";

/**
 * A given scheme that keeps the limit on the height is the only candidate. One that does not loses what is too high, and
 * competes with the starts that are built around layered copies.
 */
export async function candidatesFor(preparation: Preparation, onKernel: boolean, given?: Given): Promise<Candidates> {
  const { text, crew, planner } = preparation;
  const { model, maxHeight } = planner.goal;
  const trimming = given && maxHeight !== undefined && crew.call((host) => host.copiesWithin(given.scheme, maxHeight));
  const kept = (await trimming) || (given && { copies: copiesOf(given.scheme), isWhole: true });
  if (given && kept?.isWhole) {
    const { scheme, ...named } = given;
    const list = onLevels(preparation, [{ ...named, from: { copies: kept.copies, scheme } }], onKernel);
    return { list, lastResort: () => given };
  }
  if (maxHeight === undefined)
    return { list: onKernel ? await parsesOfKernel(preparation) : parsesOfText(preparation) };
  const layouts = await bestLayouts(preparation, maxHeight);
  const drafts = layouts.map(({ copies, ...layout }): Drafted => ({ ...layout, name: "layers", from: { copies } }));
  if (kept) drafts.push({ name: "trimmed", about: "the start, cut down to the limit", from: { copies: kept.copies } });
  const quick = (): Scheme => quickParse(text.symbols, layouts[0].copies, model, maxHeight - layouts[0].layers);
  return { list: onLevels(preparation, drafts, onKernel), lastResort: () => ({ ...drafts[0], scheme: quick() }) };
}

function parsesOfText({ text: { whole: level }, planner, cancellation }: Preparation): Candidate[] {
  const parseBy = (name: ParseName) => (crew: Crew) => level.parse(crew, name, planner.goal.model, cancellation);
  const by = (name: ParseName): Candidate => ({ name, level, about: "the smallest parse", from: parseBy(name) });
  const inLockstep = async (crew: Crew): Promise<Scheme | undefined> => {
    const [index, lz77] = [await level.build(crew), (await parseBy("lz77")(crew)) as Scheme];
    return crew.call((host) => host.tryLockstep(index, lz77, cancellation));
  };
  // The paper's moves only merge, and leave most of LZRR as it is.
  if (planner.settings.moves === "paper") return [by("lz77")];
  return [by("lz77"), by("lzrr"), { name: "lockstep", level, about: SIDE_BY_SIDE, from: inLockstep }, by("lex")];
}

/** The greedy long copies, with LZRR between them or with lockstep. */
async function parsesOfKernel({ text, crew, planner }: Preparation): Promise<Candidate[]> {
  const { left, kernel: level } = await text.longCopies(crew);
  const inLockstep = async (own: Crew): Promise<Scheme | undefined> => {
    const buffers = await level.build(own);
    return own.call((host) => host.tryLockstepOnKernel(buffers, left.copies, planner.goal.model));
  };
  return [
    { name: "lockstep", level, about: SIDE_BY_SIDE, from: inLockstep },
    { name: "kernel", level, about: "the greedy long copies, with LZRR between them", from: level.shape },
  ];
}

/** Each draft on the kernel of its own copies, or all on the whole text. A further one that costs too much is left out. */
function onLevels({ text, planner, cancellation }: Preparation, drafts: Drafted[], mayUseKernel: boolean): Candidate[] {
  const shapes = drafts.map(({ from }) => searchShape(text.length, usableCopies(from.copies, planner.goal)));
  const onKernels = mayUseKernel && planner.takesKernel(shapes[0]);
  const levels = shapes.map((shape) => (onKernels ? new Kernel(text.symbols, shape) : text.whole));
  const seconds = (THRESHOLDS.time.setUp * planner.budget.left(0, cancellation).seconds) / planner.slowdown;
  const isAffordable = ({ level, name }: Candidate): boolean =>
    level.length <= THRESHOLDS.kernel.nearlyAsLong * levels[0].length &&
    (name === "trimmed" || level.seconds <= seconds) &&
    planner.fits(level, 0, 2);
  return drafts
    .map((draft, at) => ({ ...draft, level: levels[at] }))
    .filter((each, at) => at === 0 || isAffordable(each));
}
