/**
 * Every number by which the engine chooses, with what it trades. Lengths are in symbols, and times in seconds. The table is
 * read at each choice, so a test or the benchmark `thresholds` can change it.
 */
export const THRESHOLDS = {
  length: {
    /** Work on a longer text misses the cache. It then pays to save misses and memory, at some cost in exactness of timing. */
    cached: 2 ** 21,
    /** An index up to this length is affordable for a small gain. More would cost every long text its time and memory. */
    large: 2 ** 25,
  },
  phrases: {
    /** A text of fewer is sparse: it gets heat and moves on long phrases, which would waste the time of any other. */
    sparse: 300,
    /** Phrases that are longer on average are slow to link: too slow to note each position's parent, or for threads to share. */
    long: 128,
    /** From this mean length on, following whole ranges beats following positions, though each hop costs more. */
    huge: 2 ** 17,
  },
  time: {
    /** The share of the time left for building a level that others may follow, and for the last one: reach against steps. */
    setUp: 0.3,
    lastSetUp: 0.7,
    /** The share for what may turn out not to pay, such as the steps on a coarse level. More takes it from the last level. */
    stay: 0.1,
    /** An idle thread is kept this long, so that calls in a row find its code compiled. It holds its memory meanwhile. */
    threadsKept: 1,
  },
  defaultTime: {
    /** For each symbol that is read, that is indexed, and that is in the kernel: waiting against phrases. */
    perSymbol: { read: 0.05e-6, indexed: 0.66e-6, annealed: 1.8e-6 },
    /** Each long copy adds the time to index this much: a longer wait against the levels that choose the copies anew. */
    indexedPerLongCopy: 2 ** 14,
    /** The kernel's share that is assumed where no copies are looked for. More makes such a search wait longer. */
    usualKernelShare: 0.2,
  },
  kernel: {
    /** A kernel must be shorter than this share of the text by so much: faster steps against long copies that cannot change. */
    share: 0.7,
    leastSaved: 2 ** 18,
    /** Shorter copies stay in the kernel whole, where the moves can turn them around. More makes the kernel longer. */
    long: 384,
    /** A kernel of up to this many times the length is as affordable: more that can change or be proven, against time. */
    nearlyAsLong: 1.2,
    /** The kernel from the right must be shorter by this share, since LZ77 then needs an index of its own. */
    rightLead: 0.005,
  },
  tokens: {
    /** The first ones are about this many for each long copy, and at least so many: finer choices against a cheap trial. */
    perLongCopy: 64,
    fewest: 2 ** 14,
    /** They must save this share of the phrases on trial. Less is lost again on the way back. */
    leastSaving: 0.015,
    /** The margin of the kernel after them spans this many, so that the ends of copies can move. It costs memory. */
    inMargin: 4,
  },
  levels: {
    /** After this many steps a phrase a kernel has little left to give. Fewer leave it for a slower one too soon. */
    spentPerPhrase: 600,
    /** Each larger kernel keeps copies whole that are this many times as long: more that can change, against its length. */
    growth: 2.7,
    /** The seconds that a level costs however short it is. Less lets a short search spend its time on compiling. */
    overhead: 0.2,
  },
  height: {
    /** A limit above this many times log₂ of the length is first tried as none, which is faster, and lost if it binds. */
    widePerBit: 2,
    /** Under a limit, work counts as so many times slower. More passes over levels that pay, and less begins some too late. */
    slowdown: 3,
    /** Beside a tree of fewer editions, growing blocks are parsed too. They win where the editions are none, and take time. */
    fewEditions: 4,
    /** A gap has phrases of this length, and 1 + factor / (h + ½)^power times as many with h hops: hops for gaps against copies. */
    phraseLength: 10,
    crowding: { factor: 2.5, power: 1.6 },
  },
  temperature: {
    /** More heat leaves deeper local minima, and takes longer to settle. Between the two kinds of text it goes by the phrases. */
    sparse: { phrases: 30, hot: 0.35, cold: 0.2 },
    usual: { hot: 0.13, cold: 0.09 },
    /** Under a limit up to this height a search gets a sparse text's heat: it frees the start's hops, and needs time to settle. */
    lowLimit: 6,
    /** The same trade for the paper's moves. They need more, as breaking a cycle costs several phrases at once. */
    paper: { hot: 1.5, cold: 0.1 },
  },
  chains: {
    /** With counted steps their number must not depend on the machine. More trade more, and take a thread each. */
    reproducible: 2,
    /** There are c chains once all threads can take c² times this many steps a phrase. Before, they would repeat each other's gains. */
    stepsTogether: 40,
    /** A scheme has changed after so many steps a phrase. To cross or judge it sooner costs time, and later loses gains. */
    changedPerPhrase: 1.2,
    /** They stay apart for this share of the budget. They then have more to trade, and less time to do so. */
    apartShare: 0.55,
  },
  rounds: {
    /** A budget is cut into this many, of these least and most steps: exchange and news against idle threads. */
    count: 100,
    leastSteps: 500,
    mostSteps: 200_000,
    /** Sending a scheme takes time for each phrase, and a shared chain's audit far more. Rounds grow for that, down to the fewest. */
    perPhrase: { own: 0.4, shared: 8 },
    fewest: 5,
  },
  proof: {
    /** Its share of a search's work, and the most of the time left that its turn takes to get going: the bound against the size. */
    share: 0.1,
    longestTurn: 0.5,
    /** Its share of the memory beside a search, and of what is free where it works alone: rows against room for others. */
    memoryShare: { beside: 0.25, alone: 0.6 },
    /** In the default time a turn takes at most these bytes for each symbol of the chains' level, so that it sets no new peak. */
    turnBytes: 42,
  },
  stages: {
    /** The share of the rows that the first stage leaves out, and each step of what was left out: fast passes against the bound. */
    leftOut: 0.25,
    /** No row occurs more often than this many times the mean length of a phrase. Those get hit unasked, and cost most. */
    frequency: 12,
    /** The rows and occurrences of a small stage, for each symbol. More turns down proofs, and less begins some in vain. */
    rowsPerSymbol: 0.4,
    /** A stage is begun only with time for this many passes, and is so many steps on at most: set-ups against warm starts. */
    passes: 16,
    mostSteps: 3,
    /** A stage is left for the next once a check gains less than this share of the bound: its last gains against the next one's time. */
    prospect: 0.001,
    /** The shares of the bound that a check and a stage must have added for the work to go on: last phrases against time. */
    leastGain: 2e-6,
    leastGrowth: 3e-4,
  },
  exact: {
    /** Up to these lengths the solver goes on to the end, by whose time it takes. On a longer text it gains too little for that. */
    longest: { solve: 50_000, search: 5000, batch: 64 },
    /** HiGHS is loaded only for this long, and after this long: quick proofs against loading it in vain. */
    seconds: 0.2,
    /** Its work in a second, and the most seconds that counted steps wait for it: the bound against that wait. */
    workPerSecond: 1e8,
    mostCountedSeconds: 1,
  },
};

export function isSparse(phrases: number): boolean {
  return phrases < THRESHOLDS.phrases.sparse;
}

export function isLong({ length }: { length: number }): boolean {
  return length > THRESHOLDS.length.cached;
}
