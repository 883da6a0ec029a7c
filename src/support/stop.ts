/** Long work asks this now and then, and winds up once it answers true. */
export type ShouldStop = () => boolean;

export const NEVER_STOP: ShouldStop = () => false;

/** Thrown from deep inside long work to leave it at once. */
export class Stopped extends Error {}
