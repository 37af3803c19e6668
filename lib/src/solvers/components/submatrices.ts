import { gather, type Vector } from "../../linalg/vector.js";
import type { Covariance } from "./covariance.js";

/** The most columns whose covariances are kept, which takes 16 MiB. */
const KEPT_COLUMNS = 2048;

/** A sparse vector. */
export interface Loading {
  readonly support: readonly number[];
  readonly weights: Vector;
}

/** Σx at some of the columns. The support of x counts among those columns. */
export type Product = (x: Loading) => Vector;

export function toVector({ support, weights }: Loading, size: number): Vector {
  const x = new Float64Array(size);
  for (let i = 0; i < support.length; i++) x[support[i]] = weights[i];
  return x;
}

/** Σ among a few columns. A search comes back to the same ones, so each costs one product with Σ, once. */
export class Submatrices {
  private readonly places = new Map<number, number>();
  /** The lower triangle, among the columns met so far. */
  private readonly rows: Vector[] = [];

  /** @param covariance It must have no deflation while this is used. */
  constructor(private readonly covariance: Covariance) {}

  readonly whole: Product = (x) => {
    const out = new Float64Array(this.covariance.size);
    this.covariance.apply(toVector(x, out.length), out);
    return out;
  };

  private placeOf(column: number): number {
    const { places, rows } = this;
    if (!places.has(column)) {
      places.set(column, rows.length);
      rows.push(gather(this.whole({ support: [column], weights: Float64Array.of(1) }), [...places.keys()]));
    }
    return places.get(column) as number;
  }

  among(columns: readonly number[]): Product {
    const { covariance, rows } = this;
    const { length: size } = columns;
    if (2 * size > KEPT_COLUMNS) {
      return ({ support, weights }) =>
        gather(this.whole({ support: support.map((i) => columns[i]), weights }), columns);
    }
    if (rows.length + size > KEPT_COLUMNS) {
      rows.length = 0;
      this.places.clear();
    }
    const places = columns.map((column) => this.placeOf(column));
    const entries = new Float64Array(size * size);
    for (let i = 0; i < size; i++) {
      for (let j = 0, a = places[i]; j < size; j++)
        entries[i * size + j] = a > places[j] ? rows[a][places[j]] : rows[places[j]][a];
    }
    covariance.work += 2 * size * size;
    return ({ support, weights }) => {
      const out = new Float64Array(size);
      for (let i = 0; i < support.length; i++) {
        for (let j = 0, at = support[i] * size, weight = weights[i]; j < size; j++)
          out[j] += weight * entries[at + j];
      }
      covariance.work += support.length * size;
      return out;
    };
  }
}
