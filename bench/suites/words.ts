import { generate, type Model } from "../../src/index.js";
import { type Context, scratchFile } from "../context.js";
import { specimenOf } from "../corpus.js";
import { judge, table } from "../output.js";
import { bimacro, search } from "../processes.js";

interface Goal {
  text: Uint8Array;
  size: number;
  model?: Model;
}

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);
const fibonacci = (order: number): Goal => ({ text: generate("fibonacci", { order }), size: 4 });
const thueMorse = (order: number): Goal => ({ text: generate("thue-morse", { order }), size: order + 2 });
const planted = (length: number, symbols: number): Goal[] =>
  range(1, 10).map((seed) => ({
    text: generate("planted", { length, symbols, seed }),
    size: symbols,
    model: "terminated",
  }));

/** Texts whose optimum is known. */
export async function words(context: Context): Promise<void> {
  const row = table("Searches for a known optimum", [
    "Words, and their optimum",
    "Seconds allowed",
    "Reached",
    "Seconds of the slowest",
  ]);
  const attempt = (kind: "floor" | "aim", title: string, limit: number, goals: Goal[]): void => {
    const runs = goals.map(({ text, size, model = "classic" }) => {
      const { path } = specimenOf(context.scratch, "word", text);
      const { result, wall } = search(
        path,
        "--model",
        model,
        "--target",
        size,
        "--time",
        limit * context.scale,
        "--threads",
        2,
      );
      return { reached: result.size <= size, wall };
    });
    const reached = runs.filter((run) => run.reached).length;
    row(title, limit, `${reached} of ${goals.length}`, Math.max(...runs.map(({ wall }) => wall)).toFixed(1));
    judge(context, kind, reached === goals.length, `${title} within ${limit} s`);
  };
  attempt("floor", "Fibonacci, up to 10,946 letters: 4", 5, range(5, 21).map(fibonacci));
  attempt("floor", "Fibonacci, 233 letters, terminated model: 3", 5, [
    { ...fibonacci(13), size: 3, model: "terminated" },
  ]);
  attempt("floor", "Thue-Morse, 2^k letters up to k = 12: k + 2", 5, range(2, 12).map(thueMorse));
  attempt("floor", "Planted, 300 letters, terminated model: 14", 5, planted(300, 14));
  attempt("floor", "Planted, 5,000 letters, terminated model: 40", 5, planted(5000, 40));
  attempt("floor", "Fibonacci, 317,811 and 514,229 letters: 4", 30, [28, 29].map(fibonacci));
  attempt("floor", "Thue-Morse, 2^16 letters: 18", 30, [thueMorse(16)]);
  attempt("aim", "Thue-Morse, 2^20 letters: 22", 120, [thueMorse(20)]);

  const path = scratchFile(context, "de-bruijn");
  bimacro("generate", "de-bruijn", 10, "-o", path, "--force");
  const { size, stop, twoApproximation } = search(
    path,
    "--moves",
    "paper",
    "--start",
    "literals",
    "--threads",
    2,
  ).result;
  const met = stop === "stuck" && twoApproximation && size < 200;
  judge(context, "floor", met, `the paper's moves stop on de Bruijn 10 with the 2-approximation, under 200 (${size})`);
}
