import { conclude, type Ending, missedBound } from "../../core/certificate.js";
import { type Budget, type Fit, RUN_OPTIONS } from "../../core/driver.js";
import { allowedResidual } from "../../core/feasibility.js";
import {
  checkBoolean,
  checkExponent,
  checkLength,
  checkNonNegative,
  checkOptions,
} from "../../core/validate.js";
import { accurateResidual } from "../../linalg/accurate-product.js";
import { toEntries } from "../../linalg/check-operator.js";
import { ChangeOfVariables } from "../../linalg/conditioning/change-of-variables.js";
import {
  type Matrix,
  type OperatorInput,
  toOperator,
  toVector,
  type VectorInput,
} from "../../linalg/input.js";
import { columnNorms } from "../../linalg/pinned/unit-columns.js";
import { SparseMatrix } from "../../linalg/sparse.js";
import { lpSum, sum, supportOf, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { marginMatrix, meanHinge } from "../../sets/margins.js";
import { certifyClassifier, withDuals } from "../../solvers/hinge-bound/certify.js";
import type { WeightedHinge } from "../../solvers/hinge-bound/lambda-bracket.js";
import { isMostlyNonzero, scaleColumns, scaledMargins } from "../../solvers/hinge-bound/scale-columns.js";
import { restoreInside } from "../../solvers/shared/stretch.js";
import { type Label, twoClasses } from "../models/labels.js";
import { type LinearClassifier, linearClassifier } from "../models/linear.js";
import type { NamedColumns } from "../presentation/presented.js";
import type { MethodOptions } from "./method-options.js";
import { checkMethodOptions } from "./method-options.js";

/** A loss further above its bound is no rounding that a longer model would mend. */
const ROUNDING = 1e-5;

export interface ClassifyOptions extends MethodOptions {
  /** The bound on the mean hinge loss; 0 by default. */
  epsilon?: number;
  /** Whether the bias counts in the objective, as it does in Ashour et al. */
  penalizeBias?: boolean;
  /** The weights, with or without the bias after them: where `"admm"` starts, or one more start for `"auto"`. */
  x0?: VectorInput;
}

/** What `classify` takes beyond the options that it shares with the sharded calls. */
export interface TunedClassifyOptions extends Omit<ClassifyOptions, "epsilon"> {
  /** The bound on the mean hinge loss; 0 by default. `"auto"` chooses it by cross-validation. */
  epsilon?: number | "auto";
  /** Penalise each weight as if its column had unit variance. The weights stay in the data's own units. */
  standardize?: boolean;
}

export interface ClassifyResult<L extends Label = Label> extends LinearClassifier<L>, NamedColumns, Ending {
  /** The indices of the nonzero weights, ascending. */
  support: number[];
  /** The mean hinge loss on the training data. */
  loss: number;
  objective: number;
  /** The bound that `epsilon: "auto"` chose. */
  epsilon?: number;
}

/** @param own The options that the caller has beside the common ones. */
export function checkClassifyOptions(options: ClassifyOptions, ...own: string[]) {
  checkOptions(options, ["p", "epsilon", "penalizeBias", "method", "rho", "seed", ...own, ...RUN_OPTIONS]);
  return {
    p: checkExponent(options.p),
    epsilon: checkNonNegative("epsilon", options.epsilon ?? 0),
    published: checkMethodOptions(options) === "admm",
    penalizeBias: checkBoolean("penalizeBias", options.penalizeBias),
  };
}

/** Of the columns behind a door with an intercept; 1 for a constant one. */
function deviationsOf({ matrix, needsCentring }: ChangeOfVariables): Vector {
  return columnNorms(matrix as Matrix, needsCentring).map((length) => length / Math.sqrt(matrix.rows) || 1);
}

/** A checked classification problem in the unknowns (weights, bias). */
export class ClassifyProblem<L extends Label> {
  readonly p: number;
  readonly epsilon: number;
  /** Maps the unknowns to margins. */
  readonly A: SparseMatrix;
  /** How many leading unknowns count in the objective. */
  readonly penalized: number;
  readonly start: Vector | undefined;
  private readonly classes: [L, L];
  private readonly features: Matrix;
  readonly signs: Vector;
  /** What the solver's weights are divided by to give the caller's, and 1 for the bias. */
  private readonly scales: Vector;
  private readonly door: ChangeOfVariables;

  constructor(X: OperatorInput, y: ArrayLike<L> | VectorInput, options: TunedClassifyOptions) {
    const fixed = options?.epsilon === "auto" ? { ...options, epsilon: 0 } : (options as ClassifyOptions);
    const { p, epsilon, penalizeBias, published } = checkClassifyOptions(fixed, "x0", "standardize");
    [this.p, this.epsilon] = [p, epsilon];
    const features = toEntries("X", toOperator("X", X));
    const { classes, signs } = twoClasses(y, features.rows);
    const { columns } = features;
    this.classes = classes;
    [this.features, this.signs] = [features, signs];
    // In sparse form, only the columns that have no zeros to lose are centred.
    const keepsForm = features instanceof SparseMatrix || (!published && isMostlyNonzero(features));
    const given = keepsForm ? features : SparseMatrix.fromDense(features);
    this.door = new ChangeOfVariables(given, { intercept: !penalizeBias });
    this.scales = new Float64Array(columns + 1).fill(1);
    if (checkBoolean("standardize", options.standardize))
      this.scales.set(
        deviationsOf(penalizeBias ? new ChangeOfVariables(given, { intercept: true }) : this.door),
      );
    const inner = this.door.matrix as Matrix;
    if (inner instanceof SparseMatrix) {
      const margins = marginMatrix(inner, signs, true);
      this.A = options.standardize ? scaleColumns(margins, this.scales) : margins;
    } else this.A = scaledMargins(inner, signs, this.scales);
    this.penalized = columns + (penalizeBias ? 1 : 0);
    if (options.x0 === undefined) return;
    const x0 = toVector("x0", options.x0);
    if (x0.length !== columns + 1) checkLength("x0", x0.length, columns, `X has ${columns} columns`);
    const start = new Float64Array(columns + 1);
    start.set(x0);
    this.start = this.enter(start);
  }

  private enter(x: Vector): Vector {
    return this.door.enter(x).map((entry, j) => entry * this.scales[j]);
  }

  /** On the caller's data, for the weights followed by the bias. */
  private lossAt(x: Vector): number {
    const scores = accurateResidual(this.features, x.subarray(0, -1), x[x.length - 1]);
    return sum(scores.map((score, i) => Math.max(0, 1 - this.signs[i] * score))) / scores.length;
  }

  result(solver: WeightedHinge, found: Fit, budget: Budget): ClassifyResult<L> {
    const allowed = allowedResidual(solver.epsilon, 1);
    const terms = Terms.lp(this.p, found.x.length, this.penalized);
    const { door } = this;
    const fit = withDuals(solver, terms, found);
    if (fit.finished && !(meanHinge(this.A, fit.x) <= allowed + ROUNDING)) throw solver.unsettled();
    const x = restoreInside(
      fit.x,
      (z) => door.restore(z.map((entry, j) => entry / this.scales[j])),
      (x) => !fit.finished || this.lossAt(x) <= allowed,
    );
    const [weights, bias, loss] = [x.slice(0, -1), x[x.length - 1], this.lossAt(x)];
    const certificate = certifyClassifier(solver, terms, this.enter(x));
    const fault = missedBound(loss, allowed);
    return {
      ...linearClassifier(weights, bias, this.classes),
      support: supportOf(weights),
      loss,
      objective: lpSum(
        x.subarray(0, this.penalized).map((entry, j) => entry * this.scales[j]),
        this.p,
      ),
      ...conclude(budget, fit.finished, { ...certificate, fault }),
    };
  }
}
