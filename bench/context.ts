import { join } from "node:path";

/** A text on disk, with what is known about it. */
export interface Specimen {
  name: string;
  path: string;
  length: number;
  /** Its row of reference.tsv; empty for a generated text. */
  reference: Record<string, string>;
}

export interface Context {
  /** Under 2 MB, and the others. */
  small: Specimen[];
  large: Specimen[];
  /** The texts in the corpus's folder `long`. */
  long: Specimen[];
  optima: string | undefined;
  yardstick: string | undefined;
  /** The command line of another build. */
  other: string | undefined;
  /** Multiplies every time budget. Floors and aims are judged only at 1. */
  scale: number;
  seeds: number | undefined;
  /** Whether the texts are the corpus, which the floors and aims speak of. */
  isCorpus: boolean;
  scratch: string;
  figure: string | undefined;
  /** Matches the names of the parts and thresholds that are to be varied. */
  variants: RegExp | undefined;
}

export type Suite = (context: Context) => Promise<void>;

/** The named texts of the corpus, or else the first generated ones. */
export function pick(specimens: Specimen[], ...names: string[]): Specimen[] {
  const named = specimens.filter(({ name }) => names.includes(name));
  return named.length > 0 ? named : specimens.slice(0, names.length);
}

export function seedsOf({ seeds }: Context, otherwise: number): number[] {
  return Array.from({ length: seeds ?? otherwise }, (_, at) => at + 1);
}

export function scratchFile({ scratch }: Context, name: string): string {
  return join(scratch, name);
}
