import type { Model, Scheme } from "../../scheme/scheme.js";
import type { SearchState } from "../rounds/state.js";
import type { Preparation } from "./start.js";

/** The exact LZ77 of a search that began on a kernel, which is worked out on the side thread while the chains run. */
export class Lz77Aside {
  private readonly preparation: Preparation;
  private readonly model: Model;
  private readonly restsAfter: boolean;
  private known: number | undefined;
  private hasBegun = false;

  constructor(preparation: Preparation, { lz77, best }: SearchState, restsAfter: boolean) {
    this.restsAfter = restsAfter;
    this.preparation = preparation;
    this.model = best.model;
    if (lz77 > 0 || preparation.text.length === 0) this.known = lz77;
  }

  /** Sets it going, once the start no longer needs the cores. On a long text the side thread then rests, as the proof may not need it. */
  begin(): void {
    if (this.hasBegun || this.known !== undefined) return;
    this.hasBegun = true;
    // Whoever needs it asks again, and is told of a failure.
    this.parse().catch(() => undefined);
    if (this.restsAfter) this.preparation.side.rest();
  }

  /** Undefined until it is known. */
  get size(): number | undefined {
    this.known ??= this.preparation.text.knownLz77(this.model)?.size;
    return this.known;
  }

  /** Waits for the size. Gives the parse if it beats a search that began on the greedy long copies, as it does on pangenomes. */
  async ifBetter({ start, best }: SearchState): Promise<Scheme | undefined> {
    const size = this.size ?? (await this.parse()).size;
    return (start.name === "kernel" || start.name === "lockstep") && size < best.size ? this.parse() : undefined;
  }

  private parse(): Promise<Scheme> {
    return this.preparation.text.lz77(this.preparation.side, this.model);
  }
}
