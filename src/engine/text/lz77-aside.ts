import type { Scheme } from "../../scheme/scheme.js";
import { modelOf } from "../plan/settings.js";
import type { SearchState } from "../rounds/state.js";
import type { Preparation } from "./first-parses.js";

/** The exact LZ77 of a search on a kernel, which is worked out on the side thread while the chains run. */
export class Lz77Aside {
  /** Undefined until it is known. */
  size: number | undefined;
  private readonly preparation: Preparation;
  private readonly mayReplaceStart: boolean;

  constructor(preparation: Preparation, { lz77, kernel, start }: SearchState) {
    this.preparation = preparation;
    this.mayReplaceStart = start.name === "kernel";
    if (kernel === undefined || lz77 > 0) this.size = lz77;
    // `ifSmallerThan` asks again, and is told of a failure.
    else this.parse().catch(() => undefined);
  }

  /** Waits for the size. A search that chose its own start never ends above LZ77, so this gives that parse if it is smaller. */
  async ifSmallerThan(best: Scheme): Promise<Scheme | undefined> {
    const size = this.size ?? (await this.parse()).size;
    return this.mayReplaceStart && size < best.size ? this.parse() : undefined;
  }

  private async parse(): Promise<Scheme> {
    const { text, side, planner } = this.preparation;
    const scheme = await text.kernels.lz77(side, modelOf(planner.settings));
    this.size = scheme.size;
    return scheme;
  }
}
