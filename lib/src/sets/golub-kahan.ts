import { NumericalError } from "../core/errors.js";
import type { LinearOperator } from "../linalg/operator.js";
import { addScaled, combine, norm, type Vector, zerosLike } from "../linalg/vector.js";

/** The basis is kept up to this many entries (64 MiB). The rest is computed a second time, which doubles its products. */
const KEPT_ENTRIES = 2 ** 23;

/** next ← image − weight·next, normalised. Returns the length it had. */
function turn(image: Vector, weight: number, next: Vector): number {
  combine(1, image, -weight, next, next);
  const length = norm(next);
  if (!Number.isFinite(length)) throw new NumericalError("A", "a product gave NaN or an infinite value");
  if (length > 0) for (let i = 0; i < next.length; i++) next[i] /= length;
  return length;
}

/** A·V = U·B, where U starts with r/‖r‖ and B is lower bidiagonal: `alphas` on its diagonal, and `betas` from the second on below it. */
export class GolubKahan {
  readonly alphas: number[] = [];
  /** The first is ‖r‖. */
  readonly betas: number[] = [];
  private readonly u: Vector;
  private readonly v: Vector;
  private readonly forward: Vector;
  private readonly backward: Vector;
  private readonly kept: Vector[] = [];
  /** The u that goes with the last v kept. */
  private readonly lastKept: Vector;

  constructor(
    private readonly A: LinearOperator,
    r: Vector,
  ) {
    [this.u, this.lastKept, this.forward] = [zerosLike(r), zerosLike(r), r.slice()];
    [this.v, this.backward] = [new Float64Array(A.columns), new Float64Array(A.columns)];
    this.record(this.turnBoth(0));
  }

  /** B's columns. One more α is known. */
  get steps(): number {
    return this.alphas.length - 1;
  }

  private turnBoth(alpha: number): [number, number] {
    const beta = turn(this.forward, alpha, this.u);
    this.A.applyTransposed(this.u, this.backward);
    return [turn(this.backward, beta, this.v), beta];
  }

  private advanceFrom(step: number): [number, number] {
    this.A.apply(this.v, this.forward);
    return this.turnBoth(this.alphas[step]);
  }

  private record([alpha, beta]: [number, number]): void {
    this.alphas.push(alpha);
    this.betas.push(beta);
    if (this.kept.length * this.v.length >= KEPT_ENTRIES) return;
    this.kept.push(this.v.slice());
    this.lastKept.set(this.u);
  }

  advance(): void {
    this.record(this.advanceFrom(this.steps));
  }

  /** x ← x + V·y. No step may follow. */
  addCombination(y: Vector, x: Vector): void {
    const { kept } = this;
    this.u.set(this.lastKept);
    this.v.set(kept[kept.length - 1]);
    for (let k = 0; k < y.length; k++) {
      if (k >= kept.length) this.advanceFrom(k - 1);
      addScaled(y[k], kept[k] ?? this.v, x);
    }
  }
}
