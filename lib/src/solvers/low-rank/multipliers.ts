import { type Certificate, passes } from "../../core/certificate.js";
import type { Budget } from "../../core/driver.js";
import type { Svd } from "../../linalg/factor/svd.js";
import { addScaled, combine, distance, lpSum, scale, type Vector, zerosLike } from "../../linalg/vector.js";
import type { MatrixFit } from "./enter-at-rank.js";

/** The first λ shrinks a singular value of a tenth of the largest by this share. More moves faster, and circles more. */
const FIRST_SHRINKAGE = 0.1;
/** Below p = 1, λ falls by this after a round of steps that has not lowered the gap to the set by `PROGRESS`. */
const LAMBDA_SHRINK = 0.7;
const PROGRESS = 0.9;
const ROUND = 30;
/** The nuclear norm keeps a far higher rank, so its steps are dearer. */
const MOST_ROUNDS = { convex: 40, local: 300 };

export interface CertifiedMatrixFit extends MatrixFit {
  certificate: Certificate;
}

/** A convex set of matrices, as the method of multipliers uses it. It constrains some entries, or all. */
export interface Constraint {
  /** The share of the entries that it constrains. */
  readonly density: number;
  entriesOf(model: Svd): Vector;
  project(entries: Vector, out: Vector): void;
  /** Lowers ½‖entries − target‖² + λΣσᵖ from `model`. With `mayGrow`, the rank may rise. */
  fitTo(target: Vector, model: Svd, lambda: number, mayGrow: boolean): Svd;
  /** The model if it is inside, or one right next to it that is. */
  enter(model: Svd, gap: number): Svd | undefined;
  /** @param multipliers A guess at the witness, on the constrained entries. */
  certify(model: Svd, multipliers: Vector): Certificate;
}

/**
 * Takes a feasible point that is not stationary to one that is, if it can. A tiny λ meets a tight bound, but then the
 * point hardly moves. So λ stays moderate, and multipliers shift the target until the bound is met. They are also the witness.
 */
export function settleByMultipliers(
  constraint: Constraint,
  p: number,
  start: CertifiedMatrixFit,
  budget: Budget,
): CertifiedMatrixFit {
  if (passes(start.certificate, budget.tolerance)) return start;
  const rounds = MOST_ROUNDS[p === 1 ? "convex" : "local"];
  let { model } = start;
  let best = start;
  let lambda = (FIRST_SHRINKAGE * constraint.density * (model.values[0] / 10) ** (2 - p)) / p;
  const inside = constraint.entriesOf(model);
  const [multipliers, target] = [zerosLike(inside), zerosLike(inside)];
  for (let round = 0, before = Infinity, stalled = false; round < rounds && budget.remains(); round++) {
    let gap = 0;
    for (let step = 0; step < ROUND && budget.remains(); step++) {
      combine(1, inside, 1, multipliers, target);
      model = constraint.fitTo(target, model, lambda, step === 0 && (p === 1 || stalled));
      const entries = constraint.entriesOf(model);
      combine(1, entries, -1, multipliers, inside);
      constraint.project(inside, inside);
      addScaled(1, inside, multipliers);
      addScaled(-1, entries, multipliers);
      gap = distance(inside, entries);
      budget.spend({ x: model.values, residual: gap });
    }
    // At p = 1 entering adds components, so it waits until that is worth it.
    const isRipe =
      p < 1 || round === rounds - 1 || passes(constraint.certify(model, multipliers), budget.tolerance);
    const entered = isRipe ? constraint.enter(model, gap) : undefined;
    if (entered && lpSum(entered.values, p) < lpSum(best.model.values, p))
      best = { model: entered, finished: true, certificate: constraint.certify(entered, multipliers) };
    else {
      const certificate = constraint.certify(best.model, multipliers);
      if (certificate.optimality < best.certificate.optimality) best = { ...best, certificate };
    }
    if (passes(best.certificate, budget.tolerance)) return best;
    stalled = !entered && gap > PROGRESS * before;
    before = stalled ? Infinity : gap;
    if (entered && passes(constraint.certify(entered, multipliers))) {
      // This solution is above the start, so the way is taken again with shorter steps.
      [model, lambda, before] = [best.model, lambda / 10, Infinity];
      inside.set(constraint.entriesOf(model));
      multipliers.fill(0);
    } else if (stalled && p < 1) {
      lambda *= LAMBDA_SHRINK;
      scale(LAMBDA_SHRINK, multipliers);
    }
  }
  if (!budget.remains()) return { ...best, finished: false };
  const fault = `the descent has slowed to a crawl at rank ${best.model.values.length}, which the data may not determine`;
  return { ...best, certificate: { ...best.certificate, fault } };
}
