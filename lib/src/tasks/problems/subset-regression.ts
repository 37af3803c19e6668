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
import { bestSubset } from "../../solvers/subset/auto.js";
import { Quadratic } from "../../solvers/subset/quadratic.js";
import { linearRegressor } from "../models/linear.js";
import type { RegressionProblem } from "./regression.js";
import type { RecoverResult } from "./regression-result.js";

const PATH_STEPS = 40;
const PATH_TOLERANCE = 1e-2;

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

export function recoverSubset(
  problem: RegressionProblem,
  size: number,
  { certify, seed, start }: { certify?: boolean; seed?: number; start?: Vector },
  budget: Budget,
): RecoverResult {
  const posed = problem.pose(budget);
  const { door, target, settings } = posed;
  const columns = new UnitColumns(door.matrix as Matrix, door.needsCentring);
  const unit = norm(target) || 1;
  const quadratic = Quadratic.leastSquares(
    columns,
    target.map((entry) => entry / unit),
  );
  const inData = (z: Vector): Vector =>
    posed
      .restore(
        z.map((entry, j) => entry * unit * columns.inverseNorms[j]),
        false,
      )
      .subarray(0, -1);
  budget.present = inData;
  function* starts(): Generator<number[]> {
    if (start) yield supportOf(posed.enter(start));
    yield* pathStarts(posed.engine, size, budget.silent());
  }
  const subset = bestSubset(
    quadratic,
    size,
    { nonNegative: settings.nonNegative, certify, seed, rows: columns.rows, starts: starts() },
    budget,
  );
  const unknowns = posed.restore(leastSquaresOn(columns, target, subset.groups));
  const left = posed.residualAt(unknowns);
  const [residual, pulls] = [norm(left), new Float64Array(columns.columns)];
  columns.correlate(left, pulls);
  const optimality = (1e-4 * maxAbs(gather(pulls, subset.groups))) / noiseFloorFor(left, posed.size);
  const fault = certify ? subset.fault : undefined;
  return {
    ...linearRegressor(unknowns.slice(0, -1), unknowns[columns.columns]),
    residual,
    objective: residual,
    optimal: subset.optimal,
    lowerBound: subset.optimal ? residual : Math.min(residual, unit * Math.sqrt(subset.lowerBound)),
    ...conclude(budget, subset.optimal || budget.remains(), { optimality, convex: false, fault }),
  };
}
