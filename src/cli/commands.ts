import { MEMORY_OPTION, MODEL_OPTION, SETTINGS, THREADS_OPTION } from "../engine/settings.js";
import { integer, words } from "../support/values.js";
import { FAMILIES, GENERATE_OPTIONS } from "../words/generate.js";
import type { CommandSpec } from "./command.js";
import { flag, INPUT_FLAGS, JSON_FLAG, outputFlags, SAVE_FLAGS } from "./flags.js";

const SEARCH_FLAGS = { ...SETTINGS, start: { ...SETTINGS.start, read: words } };
const TIME_FLAG = { ...SETTINGS.time, help: "time for the whole command, such as 10, 90s, 5m or 2h" };
const PROOF_FLAGS = { time: TIME_FLAG, threads: { ...THREADS_OPTION, otherwise: "2" }, memory: MEMORY_OPTION };
const { order: _, ...GENERATE_FLAGS } = GENERATE_OPTIONS;

export const COMMANDS: CommandSpec[] = [
  {
    usage: "search [input]",
    summary: "find a small scheme of a text, on all cores",
    flags: {
      ...INPUT_FLAGS,
      ...outputFlags("write the best scheme here"),
      ...SEARCH_FLAGS,
      ...SAVE_FLAGS,
      ...JSON_FLAG,
    },
    examples: ["search book.txt --time 30s -o book.json", "search --text abaababaabaab --model terminated"],
    load: () => import("./search.js"),
  },
  {
    usage: "verify <file> [input]",
    summary: "check a scheme, alone or against a text, or a certificate against its text",
    flags: { ...INPUT_FLAGS, ...JSON_FLAG },
    examples: ["verify book.json book.txt", "verify proof.json book.txt"],
    load: () => import("./verify.js"),
  },
  {
    usage: "decode <scheme>",
    summary: "write the text of a scheme",
    flags: outputFlags("write the text here, not to standard output"),
    examples: ["decode book.json -o copy.txt"],
    load: () => import("./decode.js"),
  },
  {
    usage: "show <scheme>",
    summary: "list a scheme's phrases, their sources and its deepest chain of copies",
    flags: {
      from: flag("the first phrase to list", { value: "N", read: integer(0), otherwise: "0" }),
      limit: flag("how many phrases to list", { value: "N", read: integer(0), otherwise: "all" }),
      ...JSON_FLAG,
    },
    examples: ["show book.json --limit 20"],
    load: () => import("./show.js"),
  },
  {
    usage: "generate <family> [order]",
    summary: `write a test text: ${FAMILIES.join(", ")}`,
    flags: { ...GENERATE_FLAGS, ...outputFlags("write the text here, not to standard output") },
    examples: ["generate fibonacci 13", "generate planted --length 5000 --symbols 40 --seed 7 -o planted.txt"],
    load: () => import("./generate.js"),
  },
  {
    usage: "bound [input]",
    summary: "prove a lower bound on the size of every scheme of a text",
    flags: {
      ...INPUT_FLAGS,
      ...outputFlags("write the certificate here"),
      model: MODEL_OPTION,
      ...PROOF_FLAGS,
      ...JSON_FLAG,
    },
    examples: ["bound book.txt --time 20 -o proof.json"],
    load: () => import("./bound.js"),
  },
  {
    usage: "attractor [input]",
    summary: "find a small string attractor, and a lower bound on the smallest",
    flags: {
      ...INPUT_FLAGS,
      ...outputFlags("write the positions here, one on each line"),
      scheme: flag("take the attractor from this scheme", { value: "FILE" }),
      seed: SETTINGS.seed,
      ...PROOF_FLAGS,
      ...JSON_FLAG,
    },
    examples: ["attractor book.txt --time 20", "attractor book.txt --scheme book.json -o positions.txt"],
    load: () => import("./attractor.js"),
  },
];
