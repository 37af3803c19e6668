export { type Iterate, type Iterates, type Run, run } from "../core/driver.js";
export type { Prox } from "../prox/prox.js";
export { nuclearNormSplitting } from "./low-rank/nuclear-norm.js";
export { type AdmmIterate, type PqnAdmmOptions, pqnAdmm } from "./papers/ashour/pqn-admm.js";
export { bayram, type DualIterate } from "./papers/bayram/bayram.js";
export { bayramDual, type DualProblem } from "./papers/bayram/bayram-dual.js";
export { douglasRachford } from "./papers/bayram/douglas-rachford.js";
export type { SplittingOptions } from "./papers/bayram/power-objective.js";
export { spingarn, spingarnOnNorm } from "./papers/bayram/spingarn.js";
export {
  ballRoots,
  ballStationaryPoint,
  ballTangent,
  projectByEnumeration,
} from "./papers/das-gupta/ball-enumeration.js";
export {
  type HalfQuadraticIterate,
  type HalfQuadraticOptions,
  halfQuadratic,
} from "./papers/das-gupta/half-quadratic.js";
export { type LpPocsOptions, lpPocs } from "./papers/das-gupta/lp-pocs.js";
export type { PocsIterate } from "./papers/das-gupta/pocs.js";
export { type ProjectedGradientOptions, projectedGradient } from "./papers/das-gupta/projected-gradient.js";
export { type ImccaOptions, imcca } from "./papers/mourad/imcca.js";
export { fixedStepMcca, type MccaOptions, mcca } from "./papers/mourad/mcca.js";
export { type ApgOptions, apg } from "./papers/sleem/apg.js";
export { type FistaOptions, fista } from "./papers/sleem/fista.js";
export { projectByPolynomialRoots, type RationalExponent } from "./papers/sleem/polynomial-projection.js";
export { schattenAdmm } from "./papers/sleem/schatten-admm.js";
