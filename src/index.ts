export type { Schedule } from "./anneal/schedules.js";
export { redisCluster, type WorkerOptions, worker } from "./cluster/cluster.js";
export type { BitParse, Code } from "./codec/options.js";
export { SearchError, type SearchResult } from "./engine/run.js";
export type { Settings } from "./engine/settings.js";
export type { Grammar, GrammarKind } from "./grammar/grammar.js";
export { expand } from "./grammar/to-scheme.js";
export { type Input, type NamedText, readText } from "./io/input.js";
export type { ParseMethod } from "./lab/analysis-options.js";
export { type AttractorOptions, type AttractorResult, attractor } from "./lab/attractor.js";
export { type BestOptions, type BestResult, best } from "./lab/best.js";
export {
  type BoundOptions,
  type BoundResult,
  bound,
  readCertificate,
  verifyCertificate,
  writeCertificate,
} from "./lab/bound.js";
export { type CompressOptions, type CompressResult, compress, decompress } from "./lab/compress.js";
export { readConfig, readPreset } from "./lab/config.js";
export { grammar, readGrammar, writeGrammar } from "./lab/grammar.js";
export { listRuns, type RunListing } from "./lab/list-runs.js";
export { type MeasureOptions, measure } from "./lab/measure.js";
export { type Order, type ParseOptions, parse } from "./lab/parse.js";
export { report } from "./lab/report/report.js";
export { type ResumeOptions, resume } from "./lab/resume.js";
export { readScheme, writeScheme } from "./lab/scheme-files.js";
export { type SearchOptions, type SearchProgress, search } from "./lab/search.js";
export { type SweepOptions, type SweepProgress, type SweepResult, sweep } from "./lab/sweep.js";
export { type TuneOptions, type TuneProgress, type TuneResult, tune } from "./lab/tune.js";
export type { Certificate } from "./measure/certificate.js";
export type { Measures } from "./measure/measures.js";
export { convertModel } from "./scheme/convert.js";
export type { SchemeFormat } from "./scheme/formats.js";
export { listPhrases, type Model, type Phrase, type Scheme } from "./scheme/scheme.js";
export { decode, verify } from "./scheme/validate.js";
export { BimacroError, type ErrorCode } from "./support/errors.js";
export { type Family, type GenerateOptions, generate } from "./words/generate.js";
