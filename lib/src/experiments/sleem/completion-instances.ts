import type { Random } from "../../core/random.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { multiply } from "../../linalg/products.js";
import { norm } from "../../linalg/vector.js";

export interface CompletionShape {
  rows: number;
  columns: number;
  rank: number;
  /** How many entries are observed. */
  observed: number;
  /** The standard deviation of the noise on each of them. */
  sigma?: number;
}

export interface CompletionInstance {
  /** NaN where nothing was observed. */
  M: DenseMatrix;
  truth: DenseMatrix;
  /** Over the observed entries. */
  noiseNorm: number;
}

/** Keeps `observed` entries of a matrix, chosen uniformly, and adds normal noise to them. */
export function observeAtRandom(
  truth: DenseMatrix,
  { observed, sigma = 0 }: Pick<CompletionShape, "observed" | "sigma">,
  random: Random,
): CompletionInstance {
  const places = random.sample(truth.data.length, observed);
  const noise = random.normals(observed, sigma);
  const M = new DenseMatrix(truth.rows, truth.columns);
  M.data.fill(Number.NaN);
  for (let k = 0; k < observed; k++) M.data[places[k]] = truth.data[places[k]] + noise[k];
  return { M, truth, noiseNorm: norm(noise) };
}

/** Sleem §6.2.1: the product of two standard normal factors, observed at random. */
export function completionInstance(shape: CompletionShape, random: Random): CompletionInstance {
  const factor = (rows: number) => new DenseMatrix(rows, shape.rank, random.normals(rows * shape.rank));
  const truth = multiply(factor(shape.rows), factor(shape.columns), { transposeRight: true });
  return observeAtRandom(truth, shape, random);
}
