/** min terms(x) subject to ‖Ax + intercept − b‖ ≤ ε: the choice of a solver, and the certificate. */
import { type Certificate, type CertifiedFit, missedBound, passes } from "../../core/certificate.js";
import type { Budget, Fit, SolveOptions } from "../../core/driver.js";
import { NumericalError } from "../../core/errors.js";
import { allowedResidual } from "../../core/feasibility.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { isMatrix, toDense } from "../../linalg/input.js";
import { type LinearOperator, transposedTimes } from "../../linalg/operator.js";
import { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { dot, norm, supportOf, type Vector } from "../../linalg/vector.js";
import { WeightedL1 } from "../../solvers/residual-bound/active-set.js";
import { descendToVertex, sparsestFit, withDual } from "../../solvers/residual-bound/auto.js";
import { type BoundFit, boundByPenalty } from "../../solvers/residual-bound/by-lasso.js";
import { pullInside } from "../../solvers/residual-bound/pull-inside.js";
import { gapCertificate } from "../../solvers/shared/duality-gap.js";
import { restoreInside } from "../../solvers/shared/stretch.js";
import { OPERATOR_ENTRIES } from "./best-form.js";
import { type ConditionedRegression, crowded } from "./conditioned-regression.js";

/**
 * The active-set method is exact, but keeps a dense factor, and reads an operator whole. For a factor past the first of these
 * many entries (32 MiB) products alone are tried first, as they are mostly faster. Past the second (128 MiB) they are all there is.
 */
const FACTOR_ENTRIES = 2 ** 22;
const LAST_RESORT_ENTRIES = 2 ** 24;
/** Products are given up after this many iterations for each row, which is about what the active-set method takes. */
const PATIENCE = 8;

/** The dense entries that the active-set method would add. */
function addedEntries(A: LinearOperator): number {
  if (A instanceof DenseMatrix) return 0;
  return A.rows * (isMatrix(A) ? Math.min(A.rows, A.columns) : A.columns);
}

/** Those of the conditioned matrix. */
interface Columns {
  readonly lengths: Vector;
  correlate(y: Vector): Vector;
}

export class BoundedRegression {
  private readonly allowed: number;

  constructor(
    private readonly problem: ConditionedRegression,
    private readonly epsilon: number,
  ) {
    this.allowed = allowedResidual(epsilon, problem.size);
  }

  private restored({ x, finished }: Fit): Vector {
    return restoreInside(
      x,
      (z) => this.problem.restore(z),
      (moved) => !finished || this.isInside(moved),
    );
  }

  private isInside(x: Vector): boolean {
    return norm(this.problem.residualAt(x)) <= this.allowed;
  }

  /**
   * Any y gives ⟨Aᵀy, z⟩ ≥ ⟨y, b⟩ − ε‖y‖ for all feasible z.
   * @param x The fit in the caller's unknowns.
   */
  private certified(fit: BoundFit, columns?: Columns, x = this.restored(fit)): CertifiedFit {
    const { problem, epsilon } = this;
    const { terms, door, settings } = problem;
    const [z, residual] = [problem.enter(x), problem.residualAt(x)];
    const y = fit.dual && door.basis.project(fit.dual.slice());
    const size = y ? norm(y) : 0;
    const witness = y &&
      columns && {
        normal: columns.correlate(y),
        slack: epsilon * size + dot(y, residual),
        sizes: columns.lengths.map((length) => length * size),
      };
    const certificate: Certificate = {
      ...gapCertificate(terms, z, witness, settings.nonNegative),
      fault:
        missedBound(norm(residual), this.allowed) ??
        crowded(supportOf(terms.sizes(z)).length, residual.length),
    };
    return { x, finished: fit.finished, certificate };
  }

  /** The unpenalised part alone, if that meets the bound. */
  private withoutColumns(): CertifiedFit | undefined {
    const { target, terms, size } = this.problem;
    if (norm(target) > (this.epsilon || this.allowed) && size > 0) return undefined;
    return this.certified({ x: new Float64Array(terms.costs.length), finished: true });
  }

  /** Runs a method that is built on the active-set solver. */
  byActiveSet(method: (solver: WeightedL1) => Fit): CertifiedFit {
    const { door, target, terms, size, settings } = this.problem;
    const trivial = this.withoutColumns();
    if (trivial) return trivial;
    const columns = new UnitColumns(
      isMatrix(door.matrix) ? door.matrix : toDense(door.matrix),
      door.needsCentring,
    );
    const solver = new WeightedL1(columns, target, this.epsilon, { size, nonNegative: settings.nonNegative });
    const fit = {
      ...withDual(solver, terms, method(solver)),
      dual: solver.feasible ? solver.residual : undefined,
    };
    let x = this.problem.restore(fit.x);
    if (solver.feasible && !this.isInside(x)) {
      const reached = pullInside(columns, target, this.epsilon, this.allowed, fit.x);
      if (fit.finished && !(reached <= this.allowed)) {
        const cause = `cannot be met in double precision with this A; the smallest residual reached is ${reached}`;
        throw new NumericalError("epsilon", `${this.epsilon} ${cause}`);
      }
      x = this.restored(fit);
    }
    // Below p = 1 only the support counts.
    const costs =
      terms.p === 1
        ? terms.lasso().costs
        : terms.costs.map((cost, j) => (fit.x[j] === 0 ? cost && Infinity : cost));
    const correlate = (y: Vector): Vector => columns.leadingCorrelations(y, supportOf(fit.x), costs);
    const certified = this.certified(fit, { lengths: columns.norms, correlate }, x);
    solver.discard();
    return certified;
  }

  private byProducts(options: Omit<SolveOptions, "p">, budget: Budget, patience: number): CertifiedFit {
    const { engine, size } = this.problem;
    const fit = boundByPenalty(engine, { epsilon: this.epsilon, size, patience }, options, budget);
    return this.certified(fit, {
      lengths: engine.squares.map(Math.sqrt),
      correlate: (y) => transposedTimes(engine.design, y),
    });
  }

  /** The default. The solver follows from the matrix's size and form alone. */
  solve(options: Omit<SolveOptions, "p">, budget: Budget): CertifiedFit {
    const { door, terms } = this.problem;
    const exactly = (): CertifiedFit =>
      this.byActiveSet((solver) => sparsestFit(solver, terms, options, budget));
    const A = door.matrix;
    if (addedEntries(A) <= (isMatrix(A) ? FACTOR_ENTRIES : OPERATOR_ENTRIES)) return exactly();
    const fallsBack = addedEntries(A) <= LAST_RESORT_ENTRIES;
    const first =
      this.withoutColumns() ?? this.byProducts(options, budget, fallsBack ? PATIENCE * A.rows : Infinity);
    if (!fallsBack || !budget.remains() || (first.finished && passes(first.certificate, budget.tolerance)))
      return first;
    const second =
      terms.p !== 1 && first.finished && this.isInside(first.x)
        ? this.byActiveSet((solver) => descendToVertex(solver, terms, this.problem.enter(first.x), budget))
        : exactly();
    return second.certificate.fault && !second.finished ? first : second;
  }
}
