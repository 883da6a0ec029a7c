/** The constants of the tuned moves. They were fitted together, on prose, source code, binary data and histories. */
export const MOVE_CONSTANTS = {
  /** Shares of the steps that reverse a copy, and that give a phrase another source. */
  reverse: 0.14,
  newSource: 0.01,
  /**
   * The share of the steps that squeeze a run, the most phrases that the squeezed run may have,
   * and how many boundaries a step examines in search of such a run.
   */
  squeeze: 0.08,
  mostSqueezedPhrases: 6,
  squeezeLooks: 50,
  /** How the shares of squeezes and reversals grow beyond those with their yields, and the most that they can be. */
  squeezePerYield: 12,
  mostSqueeze: 0.6,
  reverseAtEqualYield: 0.5,
  mostReverse: 0.35,
  /** Where two phrases could merge, how often that is tried. Squeezing makes most merges, and more forcefully. */
  merge: 0.04,
  /**
   * How often a growing phrase stops where its present source stops matching (`slide`), grows as far as it can
   * (`farthest`), or stops where the rest of its neighbour could merge with the phrase beyond (`aim`).
   */
  slide: 0.5,
  farthest: 0.8,
  aim: 0.6,
  /** How strongly growth favours uneven neighbours: a phrase has to shrink before it can vanish. */
  unevenness: 0.7,
  /** How strongly a boundary keeps to the positions that a proof leaves no slack at. */
  steering: 3,
  /** How often ejection is tried for a new source, for a source that is kept, and for a merge beside a change. */
  eject: 0.5,
  ejectKept: 0.7,
  ejectBeside: 0.7,
  /** Phrases that one move may eject. */
  victims: 6,
  /** The part of an ejected phrase before or after the cycles keeps its source if it is longer than this. */
  margin: 1,
  /**
   * For one phrase: the sources tried in the forest, the occurrences scanned for primary ones and, if there are
   * too many to scan, the random ones followed through their copies to a primary one.
   */
  tries: 3,
  scanned: 160,
  followed: 2,
  /** Under a limit on the height most sources are refused, so more are tried; and a position may shed this many children. */
  triesUnderLimit: 8,
  mostShed: 4,
  /** Linking costs a phrase's length, so longer ones than these are proposed less often, in proportion. */
  longPhrase: 200,
  longSlide: 1000,
  longMerge: 400,
  longReversal: 64,
  /** On a kernel no copy is very long, so reversals are cheap. */
  longReversalOnKernel: 400,
  longGraft: 1000,
  /** Where the mean phrase is longer than this, those lengths grow with it. */
  longMean: 500,
  /** In a search for bits, how often a move may add a phrase. */
  splitForBits: 0.5,
  /** Passes over a partner's runs, and the steps spent on a phrase that a graft has not saved. */
  graftPasses: 2,
  followUps: 3,
} as const;
