import type { Highs, Model as HighsModel } from "highs";

type StatusName = keyof Highs["constants"]["modelStatus"];

/** The heap ends at 2 GiB, and a growing list asks for twice its size, so a request can fail from about here on. */
const CROWDED_HEAP = 2 ** 29;

let loading: Promise<Highs> | undefined;
let loaded: Highs | undefined;

/** The LP solver, loaded when it is first needed. */
export async function loadHighs(): Promise<Highs> {
  loading ??= import("highs").then(({ default: load }) => (load as unknown as () => Promise<Highs>)());
  loaded = await loading;
  return loaded;
}

/** For a solver that has run out of memory, and cannot be used again. */
export function forgetHighs(): void {
  loading = undefined;
  loaded = undefined;
}

/** Whether the error says that HiGHS has no memory left. Any other is a bug. */
export function isOutOfMemory(error: unknown, heapBytes: number = loaded?.memoryBytes ?? 0): boolean {
  const { name, message = "" } = (error ?? {}) as Partial<Error>;
  if (message.startsWith("Aborted(OOM)")) return true;
  // Every C++ exception ends in an abort without a reason, so only the heap tells a failed allocation from the others.
  if (name === "RuntimeError") return message.startsWith("Aborted(") && heapBytes >= CROWDED_HEAP;
  return name === "RangeError" && message.startsWith("Unable to allocate");
}

/** How the model's last run has ended. Throws unless that is one of the expected ways. */
export function statusOf<Name extends StatusName>(highs: Highs, model: HighsModel, expected: Name[]): Name {
  const { modelStatus } = highs.constants;
  const code = model.getModelStatus();
  const name = expected.find((each) => modelStatus[each] === code);
  if (name !== undefined) return name;
  const found = Object.entries(modelStatus).find(([, value]) => value === code)?.[0] ?? code;
  throw new Error(`HiGHS has ended with the unexpected status "${found}"`);
}
