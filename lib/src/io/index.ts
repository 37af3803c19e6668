export { checkWritable, writeAtomically } from "./atomic.js";
export type { PngImage } from "./binary/png.js";
export { FileError } from "./file-error.js";
export { FILE_LIMITS } from "./limits.js";
export { loadFit, loadImputed, loadModel, loadMultichannel, saveModel } from "./models/files.js";
export {
  type FittedModel,
  type LoadedFit,
  type LoadedImputed,
  type LoadedModel,
  type LoadedMultichannel,
  type ModelNames,
  parseFit,
  parseImputed,
  parseModel,
  parseMultichannel,
  stringifyModel,
} from "./models/format.js";
export type { ModelReading } from "./models/reading.js";
export { listVariables, readImage, readMatrix, readTable, type VariableSummary } from "./read.js";
export type { Table } from "./table.js";
export type { FileFormat, Format, ReadOptions } from "./text/options.js";
export { writeImage, writeMatrix } from "./write.js";
export { type CsvOptions, writeCsv } from "./write-csv.js";
