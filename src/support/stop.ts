/** Long work asks this now and then, and winds up once it answers true. */
export type ShouldStop = () => boolean;

export const NEVER_STOP: ShouldStop = () => false;

/** Thrown from deep inside long work to leave it at once. */
export class Stopped extends Error {}

export function unlessStopped<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Stopped) return undefined;
    throw error;
  }
}
