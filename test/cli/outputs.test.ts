import { closeSync, mkdirSync, openSync, readdirSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { typewritten } from "../../src/cli/output/latex.js";
import { workspace } from "../shell.js";

test.each(["measure", "solve --lines", "search --lines", "bound --lines"])(
  "%s takes no input for the file of --csv",
  (command) => {
    const { fails, read } = workspace({ "a.txt": "abab", "b.txt": "aaa" });
    fails(`${command} --csv a.txt b.txt --force`, 2, /--csv takes a.txt for its output, but that looks like an input/);
    expect(read("a.txt")).toBe("abab");
  },
);

test("--csv replaces what is plainly an output", () => {
  const { ok, fails, read } = workspace({ a: "abab", "old.csv": "x", "data.csv": "1,2", notes: "x", empty: "" });
  for (const csv of ["--csv old.csv", "--csv=notes", "--csv notes", "--csv empty"]) {
    ok(`measure --only z --force ${csv} a`);
    expect(read(csv.slice(6))).toBe("file,length,z\na,4,3\n");
  }
  fails("measure --csv data.csv old.csv", 2, /looks like an input/);
});

function withFolder() {
  const space = workspace();
  mkdirSync(space.path("dir"));
  space.write("dir/a", "abaababa");
  symlinkSync("dir", space.path("link"));
  return space;
}

test.each([
  "search dir --join -o",
  "solve dir --join --certificate",
  "bound dir --join -o",
  "attractor dir --join -o",
  "best dir --join -o",
  "parse dir --join --method lz77 -o",
  "grammar dir --join --scheme",
  "measure dir --join --csv",
  "sweep dir --join --summary-csv",
  "tune dir --join -o",
])("%s writes nothing into the folder", (command) => {
  const { fails, path } = withFolder();
  fails(`${command} link/out`, 2, /link\/out would become part of the text of dir/);
  expect(readdirSync(path("dir"))).toEqual(["a"]);
});

test("a run remembers its folder, and a hidden file is no part of it", () => {
  const { json, fails } = withFolder();
  const { run } = json("search dir --join --steps 10 --threads 1 -o dir/.s.json");
  for (const command of ["resume", "report"]) fails(`${command} ${run} -o dir/out`, 2, /part of the text/);
});

test("a redirection makes no input an output", () => {
  const { run, path, read } = withFolder();
  const [input, output] = [openSync(path("dir/a"), "r"), openSync(path("dir/out"), "w")];
  expect(run("parse - --method lz77 -o dir/a --force", { stdio: [input] }).stderr).toMatch(/dir\/a is the input/);
  expect(run("measure dir --join", { stdio: ["pipe", output] }).stderr).toMatch(/prints into .*out, which is part/);
  for (const file of [input, output]) closeSync(file);
  expect(read("dir/a")).toBe("abaababa");
});

test.each([
  ["measure", (rows) => rows],
  ["measure --lines", (rows) => rows],
  ["bound --lines", (rows) => rows],
  ["sweep --seeds 1 --steps 10 --no-save", ({ runs }) => runs],
])("%s goes on after a file that is missing", (command, rowsOf) => {
  const { status, stdout, stderr } = workspace({ a: "abab", b: "aaa" }).run(`${command} a missing b --json`);
  expect([status, stderr]).toEqual([1, "bimacro: cannot read missing: no such file or folder\n"]);
  expect(rowsOf(JSON.parse(stdout)).map(({ file, input }) => file ?? input)).toEqual(["a", "b"]);
});

test("measure goes on after a file that fails later, and keeps an earlier table if all do", () => {
  const { run, read } = workspace({ a: ">x\nACAC", bad: "!", large: `>x\n${"A".repeat(2 ** 24)}`, "old.csv": "x" });
  const { status, stdout, stderr } = run("measure bad large a --fasta --only z --memory 200M --csv", { input: "" });
  expect([status, stdout]).toEqual([1, "file,length,z\na,4,3\n"]);
  expect(stderr).toMatch(/^bimacro: bad is not FASTA.*\nbimacro: large: measuring this text needs.*\n$/);
  expect([run("measure gone lost --csv old.csv --force").status, read("old.csv")]).toEqual([1, "x"]);
});

test.each([
  ["λΩ.txt", "$\\lambda$$\\Omega$.txt"],
  ["e\u0301te\u0301", "été"],
  ["中😀þ", "<U+4E2D><U+1F600><U+00FE>"],
  ["a  b!`_", "a \\ b!{}`\\symbol{95}"],
])("%s is spelled so that pdfLaTeX has it", (name, spelled) => {
  expect(typewritten(name)).toBe(`\\texttt{${spelled}}`);
});
