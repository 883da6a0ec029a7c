import type { CommandEntry } from "../command.js";

/** All that `bimacro --help` needs. The flags, examples and work of a command are in its own file. */
export const COMMANDS: CommandEntry[] = [
  {
    usage: "search [input...]",
    summary: "find a small scheme of a text, on all cores",
    load: () => import("./search.js"),
  },
  {
    usage: "solve [input...]",
    summary: "find b, the size of a smallest scheme, and prove it",
    load: () => import("./solve.js"),
  },
  {
    usage: "verify <file> [input...]",
    summary: "check a scheme or a grammar, alone or against a text, or a certificate against its text",
    load: () => import("./verify.js"),
  },
  {
    usage: "decode <scheme>",
    summary: "write the text of a scheme or a grammar",
    load: () => import("./decode.js"),
  },
  {
    usage: "extract <file> [ranges...]",
    summary:
      "write ranges FROM:TO of a scheme or a compressed file, or regions of its genomes by name, without decoding the rest",
    load: () => import("./extract.js"),
  },
  {
    usage: "show <file>",
    summary: "list a scheme's phrases, its height and its deepest chain of copies, or tell what a certificate holds",
    load: () => import("./show.js"),
  },
  {
    usage: "generate <family> [order|from..to]",
    // The families are spelled out so that no other command loads the generators. A test compares them with `FAMILIES`.
    summary:
      "write a test text: fibonacci, thue-morse, period-doubling, paperfolding, tribonacci, de-bruijn, lemma-29, lemma-4.1, morphism, planted, copies",
    load: () => import("./generate.js"),
  },
  {
    usage: "bound [input...]",
    summary: "prove a lower bound on the size of every scheme of a text",
    load: () => import("./bound.js"),
  },
  {
    usage: "attractor [input...]",
    summary: "find a small string attractor, and a lower bound on the smallest",
    load: () => import("./attractor.js"),
  },
  {
    usage: "sweep [inputs...]",
    summary: "search with many seeds, and over a grid of settings",
    load: () => import("./sweep.js"),
  },
  {
    usage: "tune [inputs...]",
    summary: "race schedules and ladders on some texts, and write the winner as a config",
    load: () => import("./tune.js"),
  },
  {
    usage: "resume <run>",
    summary: "continue a search or a sweep, or extend a search",
    load: () => import("./resume.js"),
  },
  {
    usage: "runs",
    summary: "list the runs",
    load: () => import("./runs.js"),
  },
  {
    usage: "best [input...]",
    summary: "find the smallest valid scheme of a text among all runs",
    load: () => import("./best.js"),
  },
  {
    usage: "report <run>",
    summary: "write an HTML page about a search, a sweep or a tuning",
    load: () => import("./report.js"),
  },
  {
    usage: "measure [inputs...]",
    summary: "measure repetitiveness: delta, gamma, b, z, LZ-End, v, r, e, chi, g and more",
    load: () => import("./measure.js"),
  },
  {
    usage: "parse [input...]",
    summary: "make one of the classical parses",
    load: () => import("./parse.js"),
  },
  {
    usage: "grammar [input...]",
    summary: "build RePair's grammar, a smaller one, a run-length grammar or a collage system, and its scheme",
    load: () => import("./grammar.js"),
  },
  {
    usage: "convert <scheme>",
    summary: "change a scheme's model or file format",
    load: () => import("./convert.js"),
  },
  {
    usage: "compress [inputs...]",
    summary: "compress each file to FILE.bmz, and keep the original",
    load: () => import("./compress.js"),
  },
  {
    usage: "decompress [files...]",
    summary: "decompress each FILE.bmz to FILE, and keep the compressed one",
    load: () => import("./decompress.js"),
  },
  {
    usage: "worker",
    summary: "do the runs of sweeps and tunings that were started with --redis",
    load: () => import("./worker.js"),
  },
];
