// First, so that a bundle fails with our message, and not with that of a dependency.
import "./support/package.js";

export type { Schedule } from "./anneal/schedules.js";
export type { ParseMethod } from "./api/analysis-options.js";
export { type AttractorOptions, type AttractorResult, attractor } from "./api/attractor.js";
export { type BestOptions, type BestResult, best } from "./api/best.js";
export {
  type BoundOptions,
  type BoundResult,
  bound,
  readCertificate,
  verifyCertificate,
  writeCertificate,
} from "./api/bound.js";
export { redisCluster, type WorkerOptions, worker } from "./api/cluster.js";
export { type CompressOptions, type CompressResult, compress, decompress } from "./api/compress.js";
export { readConfig, readPreset } from "./api/config.js";
export { boundEach, type EachOptions, measureEach, searchEach, solveEach } from "./api/each.js";
export { expand, type GrammarOptions, grammar, readGrammar, writeGrammar } from "./api/grammar.js";
export { listRuns, type RunListing } from "./api/list-runs.js";
export { type MeasureOptions, type MeasureResult, measure } from "./api/measure.js";
export { type Order, type ParseOptions, parse } from "./api/parse.js";
export { openReader, type Reader, type ReaderOptions } from "./api/reader.js";
export { report } from "./api/report.js";
export { type ResumeOptions, resume } from "./api/resume.js";
export { readScheme, writeScheme } from "./api/scheme-files.js";
export { convertModel, decode, height, listPhrases, verify } from "./api/schemes.js";
export { type SearchOptions, search } from "./api/search.js";
export { type SolveOptions, type SolveResult, solve } from "./api/solve.js";
export { type SweepOptions, sweep } from "./api/sweep.js";
export { type TuneOptions, type TuneProgress, tune } from "./api/tune.js";
export type { Certificate } from "./bound/certificate.js";
export type { BitParse, Code } from "./codec/options.js";
export type { Settings } from "./engine/plan/settings.js";
export { SearchError, type SearchResult } from "./engine/result.js";
export type { Grammar, GrammarKind } from "./grammar/grammar.js";
export type { FastaRecord } from "./io/fasta/records.js";
export { type Input, type NamedText, type ReadOptions, readText, type UnitText } from "./io/input.js";
export { type LineText, readLines } from "./io/lines.js";
export type { Measures } from "./measure/measures.js";
export type { SearchProgress } from "./runs/launch-search.js";
export type { SchemeFormat } from "./scheme/formats.js";
export type { SchemeInput } from "./scheme/given.js";
export type { Model, Phrase, Scheme } from "./scheme/scheme.js";
export { BimacroError, type ErrorCode } from "./support/errors.js";
export type { Unit } from "./support/units.js";
export type { SweepProgress, SweepResult } from "./sweep/run-sweep.js";
export type { TuneResult } from "./sweep/tuning.js";
export { type Family, type GenerateOptions, generate } from "./words/generate.js";
