import { conclude, type Ending } from "../core/certificate.js";
import { Budget, RUN_OPTIONS, type RunOptions } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { Random } from "../core/random.js";
import { checkBoolean, checkOptions } from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import { columnNames } from "../linalg/frames.js";
import { type Matrix, type MatrixInput, toMatrix } from "../linalg/input.js";
import { maxAbs, type Vector } from "../linalg/vector.js";
import { componentsInTurn, componentsTogether } from "../solvers/components/auto.js";
import { Covariance } from "../solvers/components/covariance.js";
import { type PrincipalModel, principalModel } from "./models/principal.js";
import { type NamedColumns, presented } from "./presentation/presented.js";
import { componentCount, type Sparsity, sparsityOf } from "./problems/component-sparsity.js";
import { checkCovariance } from "./problems/given-covariance.js";
import { noticeCovariance } from "./problems/noticed-covariance.js";

export interface JointPcaOptions extends Sparsity, RunOptions {
  /** True if X is a covariance or correlation matrix, and false if its rows are samples. Left out, see `notes`. */
  covariance?: boolean;
  /** Whether to divide each column by its standard deviation. */
  standardize?: boolean;
  seed?: number;
}

/** The options with one count for every component. */
export interface SparsePcaOptions extends JointPcaOptions {
  nonzeros?: number;
}

export interface SparsePcaResult extends PrincipalModel, NamedColumns, Ending {
  /** The variance of each score that the earlier scores do not explain. */
  explainedVariance: Float64Array;
  /** The same, as a share of the total variance. */
  explainedVarianceRatio: Float64Array;
  /** Whether X was taken for a covariance or correlation matrix. The `means` are then 0. */
  covariance: boolean;
  /** What was decided about an X that looks like such a matrix, where the option `covariance` did not say. */
  notes: string[];
}

const OPTIONS = [
  "p",
  "components",
  "bound",
  "nonzeros",
  "totalNonzeros",
  "covariance",
  "standardize",
  "seed",
  ...RUN_OPTIONS,
];

function checkRoom(
  { rows, columns }: Matrix,
  isGiven: boolean,
  components: number,
  tooMany: (why: string) => Error,
): void {
  if (rows < 2 && !isGiven) throw new InputError("X", "has 1 row, but a variance needs at least 2 samples");
  const most = isGiven ? columns : Math.min(rows - 1, columns);
  const shape = isGiven ? `a ${rows} × ${columns} covariance matrix` : `centred ${rows} × ${columns} data`;
  if (components > most) throw tooMany(`${shape} has at most ${most}`);
}

/** As columns, each with its largest entry positive. */
function loadingMatrix(vectors: readonly Vector[]): DenseMatrix {
  const signs = vectors.map((x) => (x.includes(maxAbs(x)) ? 1 : -1));
  return DenseMatrix.from(vectors[0].length, vectors.length, (j, c) => signs[c] * vectors[c][j] || 0);
}

/**
 * Principal components with few nonzero loadings (Das Gupta and Kumar, §4.4). The rows of X are samples, or X is
 * their covariance or correlation matrix.
 */
export function sparsePca(X: MatrixInput, options: JointPcaOptions = {}): SparsePcaResult {
  checkOptions(options, OPTIONS);
  const budget = new Budget(options);
  const matrix = toMatrix("X", X);
  const { covariance: isGiven, notes } =
    options.covariance === undefined
      ? noticeCovariance(matrix)
      : { covariance: checkBoolean("covariance", options.covariance), notes: [] };
  const data = isGiven ? checkCovariance(matrix, columnNames(X)) : matrix;
  const components = componentCount(options);
  const tooMany = (why: string): InputError =>
    options.components === undefined
      ? new InputError("nonzeros", `lists ${components} components, but ${why}`)
      : new InputError("components", `is ${components}, but ${why}`);
  checkRoom(matrix, isGiven, components, tooMany);
  const sparsity = sparsityOf(options, components, matrix.columns);
  const search = { random: new Random(options.seed), tolerance: options.tolerance ?? 1e-12, budget };
  const covariance = new Covariance(data, checkBoolean("standardize", options.standardize), isGiven);
  const { means, scales, totalVariance } = covariance;
  if (!Number.isFinite(totalVariance)) throw new InputError("X", "has a variance that overflows; rescale it");
  if (totalVariance === 0)
    throw new InputError("X", "has no variance: every column is constant, up to rounding");

  const { loadings, variances, converged, optimality } =
    typeof sparsity === "function"
      ? componentsInTurn(covariance, Array(components).fill(sparsity), search)
      : componentsTogether(covariance, sparsity, search);
  if (loadings.length < components)
    throw tooMany(`the ${isGiven ? "matrix" : "centred data"} has rank ${loadings.length}`);
  return presented(
    {
      ...principalModel({ loadings: loadingMatrix(loadings), means, scales }),
      explainedVariance: variances,
      explainedVarianceRatio: variances.map((variance) => variance / totalVariance),
      covariance: isGiven,
      notes,
      ...conclude(budget, converged, { optimality, convex: false }),
    },
    X,
  );
}
