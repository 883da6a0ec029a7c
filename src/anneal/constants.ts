/** The constants of the tuned moves. They were fitted together, on prose, source code, binary data and histories. */
export const MOVE_CONSTANTS = {
  /** Shares of the steps that reverse a copy, and that give a phrase another source. */
  reverse: 0.14,
  resource: 0.01,
  /** The share of the steps that squeeze a run, the most phrases left of it, and the boundaries that a step looks at for one. */
  squeeze: 0.08,
  squeezed: 6,
  squeezeLooks: 50,
  /** Where two phrases could merge, how often that is tried. Squeezing makes most merges, and more forcefully. */
  merge: 0.04,
  /** How often a growing phrase stays within what its source matches, goes all the way, or aims at a merge beyond. */
  slide: 0.5,
  farthest: 0.8,
  aim: 0.6,
  /** How strongly growth favours uneven neighbours: a phrase has to shrink before it can vanish. */
  unevenness: 0.7,
  /** How often ejection is tried for a new source, for a source that is kept, and for a merge beside a change. */
  eject: 0.5,
  ejectKept: 0.7,
  ejectBeside: 0.7,
  /** Phrases that one move may eject. */
  victims: 6,
  /** A victim keeps its source beyond the cycle if more than this many positions lie there. */
  margin: 1,
  /** Sources tried in the forest for one phrase, out of this many occurrences scanned and this many followed. */
  tries: 3,
  scanned: 160,
  followed: 2,
  /** Linking costs a phrase's length, so longer ones than these are proposed less often, in proportion. */
  longPhrase: 200,
  longSlide: 1000,
  longMerge: 400,
  longReversal: 64,
  longGraft: 1000,
  /** In a search for bits, how often a move may add a phrase. */
  splitForBits: 0.5,
  /** Passes over a partner's runs, and the steps spent on a phrase that a graft has not saved. */
  graftPasses: 2,
  followUps: 3,
  /** The largest share of the copies that a shake breaks up, and the share of places in each that it pins. */
  shaken: 0.55,
  pinned: 0.6,
} as const;
