import { quickParse } from "../../height/quick-parse.js";
import { withoutOverlaps } from "../../height/trim.js";
import { type Copies, CopyList, copiesOf } from "../../scheme/copies.js";
import type { Scheme } from "../../scheme/scheme.js";
import { Kernel } from "../levels/kernel.js";
import type { Draft } from "../levels/level-kind.js";
import { searchShape } from "../levels/shapes.js";
import type { ParseName } from "../plan/settings.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { isCancelled } from "../threads/cancellation.js";
import { Crew } from "../threads/crew.js";
import { describeLayering, isWorthParsing, type Layout, layoutOf, nextLayerings } from "./layerings.js";
import type { Candidate, Preparation } from "./start.js";

/** The ways to a first scheme. A new one is a candidate in one of these lists. */

/** A scheme of the text that the chains are to go on from. */
export interface Given {
  name: Candidate["name"];
  scheme: Scheme;
}

export interface Candidates {
  list: Candidate[];
  /** For when none of them is done in time. */
  lastResort(): Promise<Given>;
}

/** Only LZ77 is waited for. The paper's moves only merge, and leave most of LZRR as it is. */
export function parsesOfWholeText({ text, planner, cancellation, leaveTimeFor }: Preparation): Candidate[] {
  const { start = "auto", moves } = planner.settings;
  const { model } = planner.goal;
  const parseBy = (name: ParseName): Candidate => ({
    name,
    level: text.whole,
    isNeeded: name === "lz77",
    async from(crew) {
      const scheme = await text.whole.parse(crew, name, model, cancellation);
      if (name === "lz77") leaveTimeFor?.(scheme?.size ?? 0);
      return scheme;
    },
  });
  const tried: Candidate = {
    name: "lockstep",
    level: text.whole,
    from: (crew) => text.whole.tryLockstep(crew, model, cancellation),
  };
  if (start === "auto" && moves !== "paper") return [parseBy("lz77"), parseBy("lzrr"), tried, parseBy("lex")];
  return [
    parseBy("lz77"),
    ...(start === "auto" || start === "lz77" || typeof start === "object" ? [] : [parseBy(start)]),
  ];
}

/** The greedy long copies, with LZRR between them or with lockstep. */
export async function parsesOfKernel({ text, threads, planner }: Preparation): Promise<Candidate[]> {
  const { left, kernel: level } = await text.longCopies(new Crew(threads));
  const inLockstep = async (crew: Crew): Promise<Scheme | undefined> => {
    const buffers = await level.build(crew);
    return crew.call((host) => host.tryLockstepOnKernel(buffers, left.copies, planner.goal.model));
  };
  return [
    { name: "lockstep", level, from: inLockstep },
    { name: "kernel", level, from: level.shape },
  ];
}

/** The kernel of a scheme's own copies, with that scheme on it. */
export function kernelOf({ text }: Preparation, { name, scheme }: Given): Candidate & { level: Kernel } {
  const copies = copiesOf(scheme);
  return { name, level: new Kernel(text.symbols, searchShape(text.length, copies)), from: { copies, scheme } };
}

/**
 * Under a limit on the height, a given start that keeps it is the only candidate. One that does not loses what is too
 * high, and competes with the starts that are built around layered copies.
 */
export async function withinLimit(
  preparation: Preparation,
  maxHeight: number,
  given: Given | undefined,
  mayUseKernel: boolean,
): Promise<Candidates> {
  const { text, threads, planner, cancellation } = preparation;
  const trimmed = given && (await new Crew(threads).call((host) => host.copiesWithin(given.scheme, maxHeight)));
  const stands = trimmed?.isWhole ? given : undefined;
  const layered = stands ? [] : await layeredDrafts(preparation, maxHeight);
  const ofGiven = trimmed && {
    name: stands?.name ?? "trimmed",
    from: { copies: trimmed.copies, scheme: stands?.scheme },
  };
  const kernelAround = ({ copies }: Draft): Kernel =>
    new Kernel(text.symbols, searchShape(text.length, withoutOverlaps(copies)));
  const kernel = kernelAround((layered[0] ?? ofGiven).from);
  const first = mayUseKernel && planner.takesKernel(kernel.shape) ? kernel : text.whole;
  const seconds = THRESHOLDS.layers.slowdown * first.length * planner.budget.speedOn(text.symbols).symbol;
  const count = seconds > THRESHOLDS.levels.setUp.kernel * planner.budget.left(0, cancellation).seconds ? 1 : undefined;
  const list = [...layered.slice(0, count), ...(ofGiven ? [ofGiven] : [])]
    .map((each, at) => ({ ...each, level: at === 0 || first !== kernel ? first : kernelAround(each.from) }))
    .filter(({ level }) => level.length <= THRESHOLDS.kernel.worseSide * first.length);
  const lastResort = async (): Promise<Given> => {
    if (stands) return stands;
    const [{ from, layers = 0 }] = layered;
    return { name: "layers", scheme: quickParse(text.symbols, from.copies, planner.goal.model, maxHeight - layers) };
  };
  return { list, lastResort };
}

/** By rising estimate. */
async function layeredDrafts(
  { text, threads, planner, cancellation, leaveTimeFor }: Preparation,
  maxHeight: number,
): Promise<(Omit<Candidate, "level"> & { from: { copies: Copies } })[]> {
  const crew = new Crew(threads);
  const secondsLeft = (): number => planner.budget.left(0, cancellation).seconds;
  const enough = (1 - THRESHOLDS.layers.mostShare) * secondsLeft();
  const chunks = await text.chunks(crew);
  const editions = await crew.call((host) => host.findEditions(text.symbols, chunks));
  const count = editions.starts.length;
  let tried: Layout[] = [];
  for (let next = nextLayerings(maxHeight, count, tried); next.length > 0; ) {
    const found = next.map(async (layering) => {
      const copies = await crew.call((host) => host.layeredCopies(text.symbols, editions, layering));
      return layoutOf(layering, copies, text.length, maxHeight);
    });
    tried = [...tried, ...(await Promise.all(found))].sort(byEstimate);
    leaveTimeFor?.(tried[0].estimate);
    next = isCancelled(cancellation) || secondsLeft() < enough ? [] : nextLayerings(maxHeight, count, tried);
  }
  const plain = layoutOf({ kind: "ramp", layers: 0 }, new CopyList().finish(), text.length, maxHeight);
  // Between layouts of one kind the estimate foretells the annealed size better than their first parses do.
  const bests = (["tree", "ramp"] as const).flatMap(
    (kind) => tried.find((layout) => layout.kind === kind && isWorthParsing(layout, text.length)) ?? [],
  );
  return [plain, ...bests].sort(byEstimate).map((layout) => {
    const { layers, copies } = layout;
    return { name: "layers", about: describeLayering(layout, count), layers, from: { copies } };
  });
}

function byEstimate(first: Layout, second: Layout): number {
  return first.estimate - second.estimate;
}
