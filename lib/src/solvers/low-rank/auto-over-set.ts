import { type Budget, drive } from "../../core/driver.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { type Svd, singularValues, svd } from "../../linalg/factor/svd.js";
import { expand, svdAtRank, truncateAt } from "../../linalg/low-rank.js";
import { lpSum, norm, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import type { Prox } from "../../prox/prox.js";
import { proxLpScalar } from "../../prox/prox-lp.js";
import type { MatrixSet } from "../../sets/matrix-set.js";
import type { RestartedSplitting } from "../over-sets/restarted-splitting.js";
import { svdWork } from "../shared/effort.js";
import { anneal, follow, majorise, SCHEDULES, withLeastOne } from "../shared/reweighting.js";
import { enterAtRank, type MatrixFit } from "./enter-at-rank.js";
import { type CertifiedMatrixFit, type Constraint, settleByMultipliers } from "./multipliers.js";
import { matrixSplitting, shrinkSingularValues } from "./nuclear-norm.js";
import { certifyInSet } from "./spectral-gap.js";

/** Each costs an SVD. Fewer end a stage sooner, and on less evidence. */
const STAGE_ITERATIONS = 100;
/** Rising weights are not convex, and the splitting can circle under them. It is left after this many unfinished stages. */
const MISSES = 10;
/** Within this share of a model's size from the set, it is moved inside. */
const NEAR = 1e-6;

/** Any set, at one SVD a step. */
function denseConstraint(set: MatrixSet, p: number, budget: Budget): Constraint {
  const { rows, columns } = set;
  return {
    density: 1,
    entriesOf: (model) => expand(model).data,
    project: (entries, out) => set.project(entries, out),
    fitTo(target, _, lambda) {
      budget.charge(svdWork(rows, columns));
      const { U, values, V } = svd(new DenseMatrix(rows, columns, target));
      return truncateAt({ U, values: values.map((value) => proxLpScalar(value, p, lambda)), V }, 0);
    },
    enter(model, gap) {
      const entered = gap <= NEAR * norm(model.values) ? enterAtRank(set, model, budget) : undefined;
      return entered?.finished ? entered.model : undefined;
    },
    certify: (model, multipliers) =>
      certifyInSet(
        set,
        model,
        p,
        multipliers.map((entry) => -entry),
      ),
  };
}

/** Weighted nuclear norm problems over one set. */
class LowestRankPoint {
  private readonly splitting: RestartedSplitting;
  private readonly weights: Vector;
  private readonly prox: Prox;
  private readonly terms: Terms;

  constructor(
    private readonly set: MatrixSet,
    private readonly p: number,
    private readonly budget: Budget,
    private readonly tolerance = 1e-8,
  ) {
    const { rows, columns } = set;
    this.splitting = matrixSplitting(set);
    this.weights = new Float64Array(Math.min(rows, columns)).fill(1);
    this.terms = Terms.lp(p, this.weights.length);
    const shrink = shrinkSingularValues(rows, columns, this.weights);
    this.prox = (v, step, out) => {
      budget.charge(svdWork(rows, columns));
      shrink(v, step, out);
    };
  }

  private get point(): DenseMatrix {
    return new DenseMatrix(this.set.rows, this.set.columns, this.splitting.x);
  }

  private approach(accuracy: number, stageLimit?: number): boolean {
    return (
      drive(this.splitting.minimize(this.prox), accuracy, this.budget, stageLimit).status === "converged"
    );
  }

  private finish(accuracy: number): MatrixFit {
    const model = svdAtRank(this.point);
    return enterAtRank(this.set, truncateAt(model, 100 * accuracy * model.values[0]), this.budget);
  }

  /** The lower of two, among those that are feasible. */
  better(first: MatrixFit, second: MatrixFit): MatrixFit {
    const objective = ({ model, finished }: MatrixFit): number =>
      finished ? lpSum(model.values, this.p) : Infinity;
    return objective(second) < objective(first) ? second : first;
  }

  /** The least nuclear norm. It must come first. */
  convex(): MatrixFit {
    const accuracy = this.p === 1 ? this.tolerance : Math.max(this.tolerance, 1e-5);
    return this.approach(accuracy)
      ? this.finish(accuracy)
      : { model: svdAtRank(this.point), finished: false };
  }

  /** Carries the convex solution towards the penalty. */
  reweighted(): MatrixFit {
    const { terms, budget } = this;
    const values = (): Vector =>
      singularValues(this.point).map((value, _, all) => (value > 1e-12 * all[0] ? value : 0));
    const solve = (tangent: Vector): boolean => {
      this.weights.set(withLeastOne(tangent));
      return this.approach(Math.max(this.tolerance, 1e-6), STAGE_ITERATIONS);
    };
    follow(anneal(terms, values, SCHEDULES.spectral), budget, solve);
    let misses = 0;
    for (const tangent of majorise(terms, values(), values, 1e-4))
      if (!budget.remains() || (!solve(tangent) && ++misses === MISSES)) break;
    return this.finish(1e-7);
  }

  certified(fit: MatrixFit): CertifiedMatrixFit {
    return { ...fit, certificate: certifyInSet(this.set, fit.model, this.p, this.splitting.normals) };
  }
}

interface Settings {
  readonly p: number;
  readonly tolerance?: number;
  /** A feasible point. If it is no worse than the nuclear norm's solution, it takes the place of the reweighting. */
  readonly incumbent?: Svd;
  /** For a caller that has a cheaper descent of its own. */
  readonly skipsReweighting?: boolean;
}

/** The nuclear norm, then reweighting, keeping the better feasible point. */
export function reweightedNuclearNorm(
  set: MatrixSet,
  { p, tolerance, incumbent, skipsReweighting }: Settings,
  budget: Budget,
): CertifiedMatrixFit {
  const solver = new LowestRankPoint(set, p, budget, tolerance);
  const convex = solver.convex();
  let best = incumbent ? solver.better({ model: incumbent, finished: true }, convex) : convex;
  if (best === convex && p < 1 && convex.finished && !skipsReweighting)
    best = solver.better(convex, solver.reweighted());
  return solver.certified({ model: best.model, finished: best.finished && (p === 1 || budget.remains()) });
}

/** The default for min Σσᵖ over any set. */
export function lowestRankPoint(set: MatrixSet, settings: Settings, budget: Budget): CertifiedMatrixFit {
  const found = reweightedNuclearNorm(set, settings, budget);
  return found.finished
    ? settleByMultipliers(denseConstraint(set, settings.p, budget), settings.p, found, budget)
    : found;
}
