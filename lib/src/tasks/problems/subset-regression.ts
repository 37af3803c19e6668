/** min ‖Ax + intercept − b‖ over the x with at most k nonzeros. */
import { conclude } from "../../core/certificate.js";
import type { Budget } from "../../core/driver.js";
import { UpdatableQr } from "../../linalg/factor/updatable-qr.js";
import type { Matrix } from "../../linalg/input.js";
import { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { gather, maxAbs, norm, scatter, supportOf, type Vector } from "../../linalg/vector.js";
import { solveAt, startAtZero } from "../../solvers/penalised/continuation.js";
import { type LeastSquaresEngine, noiseFloorFor } from "../../solvers/penalised/least-squares.js";
import { defaultRatio, lambdaGrid } from "../../solvers/penalised/path.js";
import { bestSubset, type Subset } from "../../solvers/subset/auto.js";
import { Quadratic } from "../../solvers/subset/quadratic.js";
import { linearRegressor } from "../models/linear.js";
import type { ConditionedRegression } from "./conditioned-regression.js";
import type { RegressionProblem } from "./regression.js";
import type { RecoverResult } from "./regression-result.js";
import { RESULT_ACCURACY } from "./summarised-regression.js";

const PATH_STEPS = 40;
const PATH_TOLERANCE = 1e-2;
/** A search passes over the rows once for each column that enters. Posing it and fitting take as long as this many more passes. */
const SET_UP = 12;

/** The supports at which the path of the engine's penalty, and then the lasso's, first has `size` nonzeros, and twice that. */
function* pathStarts(engine: LeastSquaresEngine, size: number, budget: Budget): Generator<number[]> {
  for (const terms of [engine.terms, engine.terms.lasso()]) {
    engine.terms = terms;
    const first = startAtZero(engine, budget);
    let wanted = size;
    for (const lambda of lambdaGrid(first, defaultRatio(engine, first), PATH_STEPS)) {
      solveAt(engine, lambda, PATH_TOLERANCE, budget, 5);
      const support = supportOf(engine.x);
      if (support.length < wanted) continue;
      yield support;
      wanted += size;
      if (wanted > 2 * size) break;
    }
    if (wanted === size) yield supportOf(engine.x);
  }
}

/** By QR, which does not square the condition number as the search does. */
function leastSquaresOn(A: UnitColumns, b: Vector, support: readonly number[]): Vector {
  const qr = new UpdatableQr(b, Math.max(1, support.length));
  const appended = qr.append(
    support.length,
    (memory, address) => A.gather(support, memory, address),
    new Float64Array(support.length),
  );
  const kept = support.filter((_, c) => appended[c]);
  const values = qr.fitted.slice(0, kept.length);
  qr.solve(values);
  return scatter(
    values.map((value, c) => value * A.inverseNorms[kept[c]]),
    kept,
    A.columns,
  );
}

interface SubsetRequest {
  readonly certify?: boolean;
  readonly seed?: number;
  readonly start?: Vector;
}

/** The search and the final fit, on the rows or on a summary of them. */
class SubsetRegression {
  private readonly columns: UnitColumns;

  constructor(private readonly posed: ConditionedRegression) {
    this.columns = new UnitColumns(posed.door.matrix as Matrix, posed.door.needsCentring);
  }

  /** Its `lowerBound` is on the residual. */
  search(size: number, rows: number, { certify, seed, start }: SubsetRequest, budget: Budget): Subset {
    const { posed, columns } = this;
    const unit = norm(posed.target) || 1;
    const quadratic = Quadratic.leastSquares(
      columns,
      posed.target.map((entry) => entry / unit),
    );
    budget.present = (z) =>
      posed
        .restore(
          z.map((entry, j) => entry * unit * columns.inverseNorms[j]),
          false,
        )
        .subarray(0, -1);
    function* starts(): Generator<number[]> {
      if (start) yield supportOf(posed.enter(start));
      yield* pathStarts(posed.engine, size, budget.silent());
    }
    const { nonNegative } = posed.settings;
    const subset = bestSubset(
      quadratic,
      size,
      { nonNegative, certify, seed, rows, starts: starts() },
      budget,
    );
    return {
      ...subset,
      fault: certify ? subset.fault : undefined,
      lowerBound: unit * Math.sqrt(subset.lowerBound),
    };
  }

  fit({ groups }: Subset): Vector {
    return this.posed.restore(leastSquaresOn(this.columns, this.posed.target, groups));
  }

  result(subset: Subset, budget: Budget, unknowns = this.fit(subset)): RecoverResult {
    const { posed, columns } = this;
    const { groups, optimal, lowerBound, fault } = subset;
    const left = posed.residualAt(unknowns);
    const [residual, pulls] = [norm(left), new Float64Array(columns.columns)];
    columns.correlate(left, pulls);
    const optimality = (1e-4 * maxAbs(gather(pulls, groups))) / noiseFloorFor(left, posed.size);
    return {
      ...linearRegressor(unknowns.slice(0, -1), unknowns[columns.columns]),
      residual,
      objective: residual,
      optimal,
      lowerBound: optimal ? residual : Math.min(residual, lowerBound),
      ...conclude(budget, optimal || budget.remains(), { optimality, convex: false, fault }),
    };
  }
}

export function recoverSubset(
  problem: RegressionProblem,
  size: number,
  request: SubsetRequest,
  budget: Budget,
): RecoverResult {
  const { rows } = problem.A;
  const products = problem.isSmall ? undefined : problem.productsOver([undefined], size + SET_UP, budget);
  const summary = problem.poseOnProducts(products, budget);
  let rough: Subset | undefined;
  if (summary) {
    const summarised = new SubsetRegression(summary);
    const subset = summarised.search(size, rows, request, budget);
    const unknowns = summarised.fit(subset);
    if (summary.vouchesFor(unknowns, RESULT_ACCURACY)) return summarised.result(subset, budget, unknowns);
    if (!budget.remains()) rough = { ...subset, optimal: false, lowerBound: 0 };
  }
  const onRows = new SubsetRegression(problem.pose(budget));
  return onRows.result(rough ?? onRows.search(size, rows, request, budget), budget);
}
