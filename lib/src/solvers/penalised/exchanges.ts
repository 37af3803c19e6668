import { DenseMatrix } from "../../linalg/dense.js";
import { Cholesky } from "../../linalg/factor/cholesky.js";
import { multiply } from "../../linalg/products.js";
import { supportOf, type Vector, zerosLike } from "../../linalg/vector.js";
import { kthLargest } from "../../numeric/select.js";
import { slopeOf } from "../shared/duality-gap.js";
import type { ProximalNewton } from "./proximal-newton.js";

/** The zero entries that are judged cost about this many products with all columns, but are no fewer than the second. */
const [POOL_PRODUCTS, LEAST_POOL] = [8, 32];
/** The share that is added to the Hessian's diagonal, so that dependent columns leave it an inverse. */
const RIDGE = 1e-13;
/** The relative step over which the penalty's curvature is read. */
const SECANT = 1e-4;
/** In a swap, the entering entry must gain this many times what it would beside the leaving one. */
const RELATED = 1.2;

/** An entry leaves the support, or one enters, or both. Each is known by its place, which is −1 for none. */
export interface Exchange {
  readonly leaving: number;
  readonly entering: number;
  /** The same for the same entries, at any point. */
  readonly key: number;
  /** The value that the entering one takes. */
  readonly value: number;
  /** The model's change of the objective, over the penalty that is saved or paid. */
  readonly promise: number;
}

const promising = (all: Exchange[], limit: number): Exchange[] =>
  all.filter(({ promise }) => promise < limit).sort((p, q) => p.promise - q.promise);

/** Judges changes of the support at a local minimum, on the quadratic model in which the other nonzeros adapt. */
export class Exchanges {
  private readonly support: Int32Array;
  /** The zero entries that may enter. */
  private readonly pool: Int32Array;
  private readonly x: Vector;
  private readonly pulls: Vector;
  /** The penalty's curvature on the support, where it is part of the Hessian. */
  private readonly bends: Vector;
  /** Of the Hessian on the support. */
  private readonly inverse: DenseMatrix;
  /** How far each nonzero falls back as an entry of the pool rises. */
  private readonly responses: DenseMatrix;
  /** The curvature along each entry of the pool that the support cannot make up for. */
  private readonly curvatures: Vector;

  /** @param barred An entry that may not come in. */
  constructor(
    private readonly engine: ProximalNewton,
    private readonly lambda: number,
    barred?: number,
  ) {
    const { columns, curvatures, terms } = engine;
    this.x = engine.x.slice();
    this.support = new Int32Array(columns.arrange(supportOf(this.x)));
    const { x, support } = this;
    const [pulls, squares] = engine.survey();
    if (barred !== undefined) pulls[barred] = 0;
    const pool = this.mostEager(pulls, squares);
    this.bends = new Float64Array(support).map((j) => {
      const rise = slopeOf(terms, j, (1 + SECANT) * x[j], lambda) - slopeOf(terms, j, x[j], lambda);
      return rise / (SECANT * Math.abs(x[j]));
    });
    const size = support.length;
    const listed = new Int32Array(pool.length + size);
    listed.set(pool);
    listed.set(support, pool.length);
    const products = columns.gram(listed, pool.length, curvatures);
    const [across, hessian] = [new DenseMatrix(size, pool.length), new DenseMatrix(size, size)];
    for (let a = 0; a < size; a++) {
      across.data.set(products.row(a).subarray(0, pool.length), a * pool.length);
      hessian.data.set(products.row(a).subarray(pool.length), a * size);
    }
    this.inverse = this.invert(hessian);
    this.responses = multiply(this.inverse, across);
    [this.pool, this.pulls, this.curvatures] = [
      pool,
      new Float64Array(pool.length),
      new Float64Array(pool.length),
    ];
    for (let c = 0; c < pool.length; c++) {
      let left = squares[pool[c]];
      for (let at = c; at < across.data.length; at += pool.length)
        left -= across.data[at] * this.responses.data[at];
      this.curvatures[c] = Math.max(left, RIDGE * squares[pool[c]]);
      this.pulls[c] = pulls[pool[c]];
    }
    engine.work +=
      columns.gramWork(support) +
      columns.workOn(pool) * (2 + size / 5) +
      size * (size + 50) * (size + pool.length) +
      100 * x.length;
  }

  private mostEager(pulls: Vector, squares: Vector): Int32Array {
    const { x, support, engine } = this;
    const urges = zerosLike(x);
    for (let j = 0; j < x.length; j++)
      if (x[j] === 0 && squares[j] > 0 && engine.terms.costs[j] > 0)
        urges[j] = (pulls[j] * pulls[j]) / squares[j] / engine.terms.costs[j];
    const wanted = Math.max(
      LEAST_POOL,
      Math.ceil((POOL_PRODUCTS * x.length) / (support.length + POOL_PRODUCTS)),
    );
    return new Int32Array(
      supportOf(urges, wanted < x.length ? kthLargest(urges.slice(), wanted) * (1 - 1e-15) : 0),
    );
  }

  /** Where the penalty's curvature leaves no minimum, the loss's alone serves. */
  private invert(hessian: DenseMatrix): DenseMatrix {
    const size = hessian.rows;
    const [factor, inverse] = [new Cholesky(size), DenseMatrix.identity(size)];
    const diagonal = this.bends.map((_, a) => (1 + RIDGE) * hessian.get(a, a));
    const factors = (): boolean => {
      for (let a = 0; a < size; a++) hessian.set(a, a, diagonal[a] + this.bends[a]);
      return factor.factor(hessian);
    };
    if (factors() || (this.bends.fill(0) && factors()))
      for (let a = 0; a < size; a++) factor.solve(inverse.row(a), inverse.row(a));
    factor.discard();
    return inverse;
  }

  /**
   * Pool entry `c` comes in at this pull and curvature.
   * @param lost What the leaving entry adds to the loss, and `saved` what it takes off the penalty.
   */
  private entering(
    c: number,
    pull: number,
    curvature: number,
    { leaving = -1, lost = 0, saved = 0 } = {},
  ): Exchange {
    const [{ terms }, j, free] = [this.engine, this.pool[c], pull / curvature];
    // Where the model keeps it out, its unpenalised size shows by how little.
    const value = terms.prox(j, free, this.lambda, 1 / curvature) || free;
    const paid = terms.value(j, value, this.lambda);
    const change = lost + value * ((curvature * value) / 2 - pull) + paid - saved;
    return {
      leaving,
      entering: c,
      key: this.keyOf(leaving, c),
      value,
      promise: change / Math.max(paid, saved),
    };
  }

  private keyOf(leaving: number, entering: number): number {
    return (this.support[leaving] ?? -1) * (this.x.length + 1) + (this.pool[entering] ?? -1);
  }

  /** The additions that promise less than `limit`, the best first. */
  additions(limit: number): Exchange[] {
    const { pool, pulls, curvatures } = this;
    const found: Exchange[] = [];
    for (let c = 0; c < pool.length; c++) {
      const free = pulls[c] / curvatures[c];
      if (pulls[c] * free > (1 - limit) * this.engine.terms.value(pool[c], free, this.lambda))
        found.push(this.entering(c, pulls[c], curvatures[c]));
    }
    return promising(found, limit);
  }

  /** The same with each nonzero's drop and its best swap among them. */
  ranked(limit: number): Exchange[] {
    const { x, support, pool, pulls, curvatures, inverse, lambda } = this;
    const { terms } = this.engine;
    const found = this.additions(limit);
    for (let a = 0; a < support.length; a++) {
      const j = support[a];
      if (terms.costs[j] === 0) continue;
      const [stiffness, responses] = [1 / inverse.get(a, a), this.responses.row(a)];
      const saved = terms.value(j, x[j], lambda);
      const lost =
        ((stiffness - this.bends[a]) * x[j] * x[j]) / 2 + Math.abs(x[j]) * slopeOf(terms, j, x[j], lambda);
      found.push({ leaving: a, entering: -1, key: this.keyOf(a, -1), value: 0, promise: lost / saved - 1 });
      let best: Exchange | undefined;
      for (let c = 0, least = lost - (1 + limit) * saved; c < pool.length; c++) {
        const pull = pulls[c] + responses[c] * stiffness * x[j];
        const curvature = curvatures[c] + responses[c] * responses[c] * stiffness;
        const gain = (pull * pull) / curvature / 2;
        if (gain <= least || 2 * gain * curvatures[c] < RELATED * pulls[c] * pulls[c]) continue;
        if (2 * gain < terms.value(pool[c], pull / curvature, lambda)) continue;
        const swap = this.entering(c, pull, curvature, { leaving: a, lost, saved });
        if (!best || swap.promise < best.promise) best = swap;
      }
      if (best) found.push(best);
    }
    return promising(found, limit);
  }

  /** The point `from` after an exchange, unless it has left the model's point in those entries. No entry changes sign. */
  applied({ leaving, entering, value }: Exchange, from: Vector): Vector | undefined {
    const { x, support, pool, inverse, responses } = this;
    if ((leaving >= 0 && from[support[leaving]] === 0) || (entering >= 0 && from[pool[entering]] !== 0))
      return undefined;
    const response = (a: number): number => (entering < 0 ? 0 : -value * responses.get(a, entering));
    const force =
      leaving < 0 ? 0 : -(x[support[leaving]] + response(leaving)) / inverse.get(leaving, leaving);
    const point = from.slice();
    for (const [a, j] of support.entries()) {
      const next = from[j] + response(a) + (force && force * inverse.get(leaving, a));
      point[j] = a !== leaving && (next * from[j] > 0 || this.engine.terms.costs[j] === 0) ? next : 0;
    }
    if (entering >= 0) point[pool[entering]] = value;
    return point;
  }
}
