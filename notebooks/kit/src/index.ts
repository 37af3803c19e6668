export { writeCsv } from "quasinorm/io";
export { type Job, loadExperiments, makeJobs, type TrialRow } from "quasinorm/parallel";
export { type Claim, checkClaims } from "./claims.js";
export { dataPath } from "./data/paths.js";
export { type ColourPhoto, loadPhoto, type PhotoOptions } from "./data/photos.js";
export { type CorpusMessage, loadSpamCorpus } from "./data/spam.js";
export { loadDiabetes, loadDigits, loadRiver } from "./data/tables.js";
export {
  agrees,
  type Comparison,
  compare,
  type Estimate,
  estimate,
  type PublishedValue,
  reaches,
  trend,
  underReadings,
} from "./evidence.js";
export { withExecutor } from "./executor.js";
export type { Addition } from "./figures/add.js";
export {
  barFigure,
  type Figure,
  imageFigure,
  lineFigure,
  panelFigure,
  type Shown,
  shownFigure,
} from "./figures/figure.js";
export { type PlotOptions, plot } from "./figures/plot.js";
export type * from "./figures/types.js";
export { openPlotWindow, type PlotWindow } from "./figures/window.js";
export { formatNumber, formatPercent, formatRange } from "./format.js";
export { byProfile, type Profile, profile } from "./profile.js";
export { type ProgressBar, progressBar } from "./progress.js";
export { lowest, resultsWhere } from "./rows.js";
export { type Grouping, type MeanSeriesOptions, meanSeries, type Summary, summarize } from "./summary.js";
export { type TableOptions, table } from "./table.js";
export { type KitTrialOptions, runTrials } from "./trials.js";
