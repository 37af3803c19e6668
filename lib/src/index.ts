export type { IterationInfo, RunOptions, Status } from "./core/driver.js";
export { InfeasibleError, InputError, LimitError, NumericalError, QuasinormError } from "./core/errors.js";
export { Random } from "./core/random.js";
export { LIMITS } from "./core/validate.js";
export type { SummaryBundle } from "./display/summary.js";
export { DenseMatrix } from "./linalg/dense.js";
export type { Complex } from "./linalg/factor/general-eigen.js";
export { type FrameLike, nameColumns } from "./linalg/frames.js";
export { kernelMode } from "./linalg/index.js";
export type { Matrix, MatrixInput, OperatorInput, VectorInput } from "./linalg/input.js";
export type { ObservationsInput } from "./linalg/observations.js";
export type { LinearOperator } from "./linalg/operator.js";
export { SparseMatrix, type Triplets } from "./linalg/sparse.js";
export type { Vector } from "./linalg/vector.js";
export type { SmoothLoss } from "./losses/index.js";
export * as losses from "./losses/index.js";
export * as penalties from "./penalties/index.js";
export type { Penalty } from "./penalties/penalty.js";
export { type EpigraphOptions, type EpigraphPoints, projectEpigraph } from "./prox/epigraph.js";
export { type LpBallOptions, projectLpBall } from "./prox/lp-ball.js";
export { type ProxLpOptions, proxLp } from "./prox/prox-lp.js";
export type { ConvexSet } from "./sets/convex-set.js";
export * as sets from "./sets/index.js";
export type { MatrixSet } from "./sets/matrix-set.js";
export type { ConvexFunction } from "./sets/sublevel.js";
export type { HeldOutCells } from "./solvers/imputation/auto.js";
export type { MultichannelStateSpace } from "./solvers/systems/state-space.js";
export type { TableInput } from "./tables/source.js";
export { classify } from "./tasks/classify.js";
export { type CompleteOptions, type CompleteResult, complete } from "./tasks/complete.js";
export { type DeblurOptions, type DeblurResult, deblur } from "./tasks/deblur.js";
export { type DenoiseOptions, type DenoiseResult, denoise } from "./tasks/denoise.js";
export { fit } from "./tasks/fit.js";
export { fitReport } from "./tasks/fit-report.js";
export type { FitOptions } from "./tasks/fitting/options.js";
export type { FitResult, FitStep, HeldOut } from "./tasks/fitting/result.js";
export { identify, identifyChannels } from "./tasks/identify.js";
export type { IdentifyOptions } from "./tasks/identifying/options.js";
export type { IdentifyResult, MultichannelResult } from "./tasks/identifying/result.js";
export { type ImputeOptions, type ImputeResult, impute } from "./tasks/impute.js";
export { type InpaintOptions, type InpaintResult, inpaint } from "./tasks/inpaint.js";
export { type MinimizeLossOptions, type MinimizeLossResult, minimizeLoss } from "./tasks/minimize-loss.js";
export { type MinimizeNormOptions, type MinimizeNormResult, minimizeNorm } from "./tasks/minimize-norm.js";
export { minimizeSchatten, type SchattenOptions, type SchattenResult } from "./tasks/minimize-schatten.js";
export type { ImputedModel } from "./tasks/models/imputed.js";
export type { Label } from "./tasks/models/labels.js";
export type { LinearClassifier } from "./tasks/models/linear.js";
export type { LowRankModel } from "./tasks/models/low-rank.js";
export type { MultichannelData, MultichannelModel } from "./tasks/models/multichannel.js";
export type { PrincipalModel } from "./tasks/models/principal.js";
export type { StateSpace, SystemData, SystemModel } from "./tasks/models/system.js";
export type { ClassificationModel, FitModel, RegressionModel } from "./tasks/models/table.js";
export type {
  ClassifyOptions,
  ClassifyResult,
  TunedClassifyOptions,
} from "./tasks/problems/classification.js";
export type { ColourImage, ImageInput } from "./tasks/problems/image.js";
export type { CrossValidation, RecoverResult } from "./tasks/problems/regression-result.js";
export { type ReconstructOptions, type ReconstructResult, reconstruct } from "./tasks/reconstruct.js";
export { type RecoverOptions, recover } from "./tasks/recover.js";
export { type PathOptions, recoverPath } from "./tasks/recover-path.js";
export type { RestoreProgress, RestoreResult } from "./tasks/restoring/pieces.js";
export {
  type JointPcaOptions,
  type SparsePcaOptions,
  type SparsePcaResult,
  sparsePca,
} from "./tasks/sparse-pca.js";
export { summaryOf } from "./tasks/summary-of.js";
export * as transforms from "./transforms/index.js";
