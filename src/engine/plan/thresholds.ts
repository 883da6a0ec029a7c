/**
 * Every number by which the engine chooses. Lengths are in symbols, and times in seconds. The table is read at each
 * choice, so a test can change it, and take a short text down the path of a long one.
 */
export const THRESHOLDS = {
  time: {
    /** The default follows the work: the passes over the text, the indexes, and steps for the phrases, which a kernel's length foretells. */
    perSymbol: { read: 0.05e-6, indexed: 0.66e-6, inKernel: 1.8e-6 },
    /** The levels that choose the long copies index about this much for each, and at most so much in all. */
    indexedPerLongCopy: 2 ** 14,
    mostForLongCopies: 2 ** 25,
    /** Under a limit on the height there are this many times the passes. */
    passesUnderLimit: 3,
    /** Stands in for the kernel's share of a text in which no copies are looked for. */
    usualKernelShare: 0.2,
    /** The share that may be left free for validating and writing the result. */
    mostClosingShare: 0.3,
    /** Threads share the validation of a text of this length or more. */
    shortestValidatedInParts: 2 ** 21,
    /** An idle thread is kept this long, so that calls in a row find it started and its code compiled. */
    threadsKept: 1,
  },
  kernel: {
    /** Shorter texts are taken whole, unless the user asks for a kernel. A bound is a little stronger on the whole text. */
    shortestForSearch: 2 ** 18,
    shortestForBound: 2 ** 21,
    /** The share of the text up to which a kernel is worth its restrictions. A short text has less to save. */
    share: { from: [2 ** 20, 1 / 4], to: [2 ** 22, 2 / 3] } as Ramp,
    /** Shorter copies stay in the kernel whole, where the moves can turn them around. Most gains on genomes come from that. */
    long: 384,
    /** Longer ones too, where the kernel grows by at most this factor. */
    cheapLong: 1024,
    cheapGrowth: 1.2,
    /** Up to this length a kernel is small enough, however much the whole copies add to it. */
    small: 2 ** 25,
    /** The kernel from the right must be shorter by this share, since LZ77 then needs an index of its own. */
    rightLead: 0.015,
    /** It is looked for only if it is no longer on this first share of the text. */
    sampledShare: 0.08,
    /** Under a limit on the height, a kernel is not parsed if it is this many times as long as the most promising one. */
    worseSide: 2,
  },
  tokens: {
    /** The first coarse text has about this many for each long copy, and at least so many. */
    perLongCopy: 64,
    fewest: 2 ** 14,
    /** The greatest share of the time left that the way through one coarse text to its kernel may take to build. */
    mostShare: 0.8,
    /** They pay if they save this share of the phrases. */
    leastSaving: 0.015,
    /** The margin of the kernel that follows them spans up to this many. */
    inMargin: 4,
  },
  levels: {
    /** The first review comes after this many steps a phrase, and each further one after so many times the steps of the last. */
    review: { firstPerPhrase: 2, spacing: 1.5 },
    /** The share of the size that a level must be set to gain, were its last rate to hold for all the budget left. */
    leastProspect: 0.1,
    /** The greatest share of the budget left that the chains spend on the first tokens, on a later level but the last, and to catch up. */
    mostStay: { trial: 0.2, later: 0.1, settling: 0.08 },
    /** After this many steps for each phrase, a chain has little left to gain on its kernel. */
    spentPerPhrase: 600,
    /** The share of the time left that a level may take to build: where tokens have paid, by its kind, and where they have not. */
    setUp: { tokens: 0.25, kernel: 0.3, whole: 0.7, doubtful: 0.05 },
    /** The seconds that a level costs however short it is: its tasks, and compiling the moves for it. */
    overhead: 0.2,
    /** What `long` is multiplied by in the next kernel: the first that is affordable, by whether tokens have paid. */
    growth: { paid: [20, 8, 3], unpaid: [8] },
  },
  loose: {
    /** A limit on the height of more than this many times log₂ of the length is first tried as no limit at all. */
    leastPerBit: 2,
    /** The steps between two checks of the height then take this many times as long as a check. */
    spacing: 10,
  },
  layers: {
    /** The shares of a limit on the height that the long copies may get, those that are tried first, and that of a ramp. */
    shares: [0.15, 0.3, 0.4, 0.5, 0.63, 0.75, 0.88],
    first: [0.5, 0.63],
    rampShare: 0.7,
    /** A ramp is tried beside a tree of fewer editions than this, or of more than this share of its phrases. */
    fewEditions: 4,
    editionShare: 0.1,
    /** For estimates: a gap has phrases of about this length. With h hops it has 1 + factor / (h + ½)^power times as many. */
    phraseLength: 10,
    crowding: { factor: 2.5, power: 1.6 },
    /** A level takes this many times as long to parse and to open as without a limit. */
    slowdown: 2.5,
    /** So tokens must save more, as a share of the phrases. */
    leastSaving: 0.05,
    /** The greatest share of the time after which further layouts are tried. */
    mostShare: 0.15,
    /** The share of the text that the copies of a layout must cover. */
    leastCovered: 0.05,
  },
  sparse: {
    /** A text of fewer phrases is sparse: its long phrases are what has to change, and all are worth proposing. */
    phrases: 300,
    /** Where steps are counted by the phrase, a sparse text counts as this many, since it has far more places for them. */
    leastPhrases: 100,
    /** A search begins on the whole of a sparse text if that takes at most this share of its time to index and parse. */
    wholeShare: 0.25,
  },
  temperature: {
    /** By the number of phrases: from those of sparse texts to those of real text. */
    hot: { from: [30, 0.35], to: [500, 0.13] } as Ramp,
    cold: { from: [30, 0.2], to: [500, 0.09] } as Ramp,
    /**
     * Under a limit up to this height the start has spent its hops, and takes more heat to undo. That saves up to 1% where
     * the chains have many steps a phrase to settle again, and costs as much where they have few, so it goes by those.
     */
    low: { height: 6, hot: { from: [150, 0.13], to: [400, 0.3] } as Ramp },
    /** The paper's moves can only leave a local minimum by breaking cycles, which costs several phrases at once. */
    paper: { hot: 1.5, cold: 0.1 },
  },
  chains: {
    /** With `steps`, their number must not depend on the machine. */
    reproducible: 2,
    /** Until all threads have taken this many steps a phrase, separate chains would repeat each other's gains. */
    stepsTogether: 120,
    /** Beyond those, c chains have enough to trade once each can take c² times this many. */
    stepsToTrade: 5,
    /** A chain with no more steps a phrase than this is in full haste. With more, its haste falls with their square. */
    hurriedPerPhrase: 15,
    /** Longer phrases on average take so long to link that data races close cycles, and mending those undoes the gains. */
    longestMeanShared: 128,
    /** The steps that a chain needs to catch up from another parse: for each of its phrases, and for each one too many. */
    catchUpPerPhrase: 2,
    catchUpPerExtraPhrase: 50,
  },
  forest: {
    /** Phrases that are this long on average are cheaper to follow as ranges than position by position. */
    shortestMeanForRanges: 2 ** 17,
    /** Longer phrases on average, or longer texts, are not worth a parent for each position. */
    longestMeanForArray: 64,
    longestForArray: 2 ** 26,
    /** A smaller forest stays in the cache, where walks are cheap. */
    shortestDeferring: 2 ** 21,
  },
  rounds: {
    /** A budget is cut into this many, unless they would be too short to pay for the exchange, or too long to watch. */
    count: 200,
    seconds: { least: 0.004, most: 0.5, perPhrase: 1e-6, fewest: 10 },
    steps: { least: 500, most: 100_000, perPhrase: 0.4, fewest: 10 },
    /** A shared chain ends each round with an audit of all its phrases, which its threads divide among them. */
    shared: { least: 0.02, perPhrase: 1e-5, perPhraseAndThread: 4e-5, fewest: 4 },
    /** Threads idle between rounds. So timed rounds grow to this share of the time so far, and by at most this factor. */
    stretchShare: 0.25,
    mostStretch: 4,
    /** The greatest share of the time left for a round on a level that may turn out not to pay. */
    mostOnTrial: 0.025,
  },
  crossover: {
    /** At first the chains stay apart, for so many steps a phrase or so much of the budget: they then have more to trade. */
    apartPerPhrase: 200,
    apartShare: 0.55,
    /** On tokens they stay only briefly, and so are apart for only so many. */
    apartOnTokens: 2,
    /** Crossovers lie at least this many steps a phrase apart, and this share of the steps so far, since gains get rarer. */
    gapPerPhrase: 1.2,
    gapShare: 0.02,
    /** In the last share of the budget they come so many times as often: only what one chain has collected counts. */
    finishShare: 0.1,
    finishHaste: 4,
    /** One crossover in so many also makes the chains of a pair alike. */
    perThorough: 3,
  },
  proof: {
    /** The share of a search's work that it gets, and its share in `solve`. */
    share: 0.1,
    shareInSolve: 0.7,
    /**
     * It takes a turn if the chains work on this share of a long text; on a smaller kernel most of its work is serial.
     * The turn begins at a share of the time, may cost a share of the size, and lasts at most a share of the time.
     */
    turn: { levelShare: 0.5, begins: 0.2, cost: 0.0015, longest: 0.4 },
    /** To get a stage going it may take this much longer. */
    overtime: 0.6,
    /** Its share of a search's memory, and of what is free where it works alone. */
    memoryShare: { beside: 0.25, alone: 0.6 },
    /** In the default time a turn takes at most these bytes for each symbol of the first level, and of the text. */
    turnBytes: { level: 37, text: 4 },
    /** Up to this length its passes are counted and not timed, so that a busy machine delays it and does not weaken it. */
    longestCounted: 2 ** 21,
    /** A search for a target mostly ends early. Its proof begins at this share of the budget, or on a short text at this time. */
    targetShare: 0.5,
    targetSeconds: 0.3,
  },
  stages: {
    /** The shares of a ground's minimal substrings that a stage may have, and the most that the first one has unless all are easy. */
    shares: [0.25, 0.5, 0.75, 0.92, 0.98, 1],
    first: 0.75,
    /** No row occurs more often than this least number, and this factor times the mean length of a phrase. */
    frequency: { least: 32, factor: 8 },
    /** The rows and occurrences, for each symbol, of the second of those shares. */
    typical: { rows: 0.35, occurrences: 0.6 },
    /** The next ground is about this many times as long. One within the other factor is taken in its place. */
    growth: 2.1,
    nearlyAsLong: 1.25,
    /** So many steps are taken at once if the stage then gets going within this share of the time left, or these seconds. */
    mostSteps: 3,
    easyShare: 0.7,
    easySeconds: 0.05,
    /** Passes: before the first check; that make a stage worth its set-up; that a search gives it overtime for; and that bring it near its limit. */
    passes: { least: 4, useful: 16, worthOvertime: 24, settled: 40 },
    /** Each check comes after this many times the passes of the last. */
    spacing: 2.5,
    /** A stage that gains less than the first share of its bound between two checks may be solved. With the second it is left. */
    settledGain: 1e-3,
    leastGain: 2e-6,
    /** The share of the bound that a further stage is hoped to add, and that the last must have added for the proof to go on. */
    prospect: 0.01,
    /** Beside a search the proof goes on while it has gained this many times as fast as the chains will at their end. */
    outbidding: 40,
    leastGrowth: { beside: 1e-3, alone: 1e-4 },
  },
  exact: {
    /** Up to these lengths the solver: gets past the hitting sets in a useful time; may well end a search; takes milliseconds. */
    longest: 50_000,
    longestSolved: 5000,
    longestAtOnce: 64,
    /** The hitting sets before a solver that goes on to the end: their seconds in a search, and their share in `bound`. */
    relaxingSeconds: 0.2,
    relaxingShare: 0.2,
    /** Its work in a second, the fewest seconds that are worth loading it for, and the most that counted steps give it. */
    workPerSecond: 1e8,
    leastSeconds: 0.2,
    mostCountedSeconds: 1,
  },
};

/** A value that goes from one point to another, in a straight line on logarithmic scales, and is level beyond them. */
export type Ramp = Record<"from" | "to", [at: number, value: number]>;

export function valueAt({ from, to }: Ramp, at: number): number {
  const share = Math.min(1, Math.max(0, Math.log(at / from[0]) / Math.log(to[0] / from[0])));
  return from[1] * (to[1] / from[1]) ** share;
}
