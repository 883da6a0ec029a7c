import type { Highs } from "highs";

let loaded: Promise<Highs> | undefined;

/** The LP solver, loaded when it is first needed. */
export function loadHighs(): Promise<Highs> {
  loaded ??= import("highs").then(({ default: load }) => (load as unknown as () => Promise<Highs>)());
  return loaded;
}

/** For a solver that has run out of memory, and cannot be used again. */
export function forgetHighs(): void {
  loaded = undefined;
}

/** HiGHS has a heap of 2 GiB. When that runs out it aborts, or throws from inside WebAssembly. */
export function isSolverFailure(error: unknown): boolean {
  return !(error instanceof Error) || /highs|abort|memory|alloc|unreachable/i.test(`${error.name} ${error.message}`);
}
