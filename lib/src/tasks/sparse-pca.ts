import { conclude, type Ending } from "../core/certificate.js";
import { Budget, RUN_OPTIONS, type RunOptions } from "../core/driver.js";
import { InfeasibleError, InputError } from "../core/errors.js";
import { Random } from "../core/random.js";
import { checkBoolean, checkExponent, checkFinite, checkInteger, checkOptions } from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import { type MatrixInput, toMatrix } from "../linalg/input.js";
import { maxAbs } from "../linalg/vector.js";
import { directionByBound, directionByCount, type SparseDirection } from "../prox/sparse-direction.js";
import { sparseComponent, varianceLeft } from "../solvers/components/auto.js";
import { Covariance } from "../solvers/components/covariance.js";
import { type PrincipalModel, principalModel } from "./models/principal.js";
import { type NamedColumns, presented } from "./presentation/presented.js";

export interface SparsePcaOptions extends RunOptions {
  /** The exponent of the bound, in (0, 1]; ½ by default. It plays no part with `nonzeros`. */
  p?: number;
  /** 1 by default. */
  components?: number;
  /** On Σ|x|ᵖ of each unit loading vector, so at least 1. By default that of ⌈√columns⌉ equal loadings. */
  bound?: number;
  /** The most nonzeros in each loading vector, in place of `bound`. */
  nonzeros?: number;
  /** Whether to divide each column by its standard deviation. */
  standardize?: boolean;
  seed?: number;
}

export interface SparsePcaResult extends PrincipalModel, NamedColumns, Ending {
  /** The variance of each score that the earlier scores do not explain. */
  explainedVariance: Float64Array;
  /** The same, as a share of the total variance. */
  explainedVarianceRatio: Float64Array;
}

const OPTIONS = ["p", "components", "bound", "nonzeros", "standardize", "seed", ...RUN_OPTIONS];

function directionFor(columns: number, options: SparsePcaOptions): SparseDirection {
  const p = checkExponent(options.p);
  const { nonzeros, bound = Math.ceil(Math.sqrt(columns)) ** (1 - p / 2) } = options;
  if (nonzeros !== undefined) {
    if (options.bound !== undefined) throw new InputError("nonzeros", "cannot be given together with bound");
    if (checkInteger("nonzeros", nonzeros, 1) > columns) {
      throw new InputError("nonzeros", `is ${nonzeros}, but X has ${columns} columns`);
    }
    return directionByCount(columns, nonzeros);
  }
  if (checkFinite("bound", bound) < 1) {
    throw new InfeasibleError(
      "bound",
      `${bound} is unreachable; every unit vector has Σ|x|^p of 1 or more`,
      1,
    );
  }
  return directionByBound(columns, p, bound);
}

/** Principal components with few nonzero loadings (Das Gupta and Kumar, §4.4). The rows of X are samples. */
export function sparsePca(X: MatrixInput, options: SparsePcaOptions = {}): SparsePcaResult {
  checkOptions(options, OPTIONS);
  const budget = new Budget(options);
  const matrix = toMatrix("X", X);
  const { rows, columns } = matrix;
  const { components = 1, tolerance = 1e-12 } = options;
  checkInteger("components", components, 1);
  const direction = directionFor(columns, options);
  const search = { random: new Random(options.seed), tolerance, budget };
  if (rows < 2) throw new InputError("X", "has 1 row, but a variance needs at least 2 samples");
  const most = Math.min(rows - 1, columns);
  if (components > most) {
    throw new InputError(
      "components",
      `is ${components}, but centred ${rows} × ${columns} data has at most ${most}`,
    );
  }
  const covariance = new Covariance(matrix, checkBoolean("standardize", options.standardize));
  const { means, scales, totalVariance } = covariance;
  if (!Number.isFinite(totalVariance)) throw new InputError("X", "has a variance that overflows; rescale it");
  if (totalVariance === 0)
    throw new InputError("X", "has no variance: every column is constant, up to rounding");

  const loadings = new DenseMatrix(columns, components);
  const explainedVariance = new Float64Array(components);
  let [converged, optimality] = [true, 0];
  for (let c = 0; c < components; c++) {
    if (maxAbs(covariance.variances) === 0) {
      throw new InputError("components", `is ${components}, but the centred data has rank ${c}`);
    }
    const { x, converged: settled } = sparseComponent(covariance, direction, search);
    converged &&= settled;
    optimality = Math.max(optimality, varianceLeft(covariance, direction, x));
    explainedVariance[c] = covariance.deflate(x);
    const sign = x.includes(maxAbs(x)) ? 1 : -1;
    for (let j = 0; j < columns; j++) if (x[j] !== 0) loadings.set(j, c, sign * x[j]);
  }
  return presented(
    {
      ...principalModel({ loadings, means, scales }),
      explainedVariance,
      explainedVarianceRatio: explainedVariance.map((variance) => variance / totalVariance),
      ...conclude(budget, converged, { optimality, convex: false }),
    },
    X,
  );
}
