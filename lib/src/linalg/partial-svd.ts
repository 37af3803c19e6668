import { InputError } from "../core/errors.js";
import { Random } from "../core/random.js";
import { checkInteger, checkOptions } from "../core/validate.js";
import { DenseMatrix } from "./dense.js";
import { qr } from "./factor/qr.js";
import { type Svd, svd } from "./factor/svd.js";
import { truncate } from "./low-rank.js";
import { adjointOf, type LinearOperator } from "./operator.js";
import { pin } from "./pinned/dense.js";
import { multiply } from "./products.js";
import { distance } from "./vector.js";

export interface PartialSvdOptions {
  /** Right singular vectors of a nearby matrix, as columns; there may be any number. */
  start?: DenseMatrix;
  /** On the change of the values in one iteration, relative to the largest; 1e-10 unless told. */
  tolerance?: number;
  /** 500 unless told. */
  maxIterations?: number;
  seed?: number;
}

/** Spare vectors speed up the last wanted ones. */
const SPARE = 4;

function timesColumns(A: LinearOperator, X: DenseMatrix): DenseMatrix {
  const [inputs, outputs] = [X.transposed(), new DenseMatrix(X.columns, A.rows)];
  for (let j = 0; j < X.columns; j++) A.apply(inputs.row(j), outputs.row(j));
  return outputs.transposed();
}

/** The `count` leading singular triplets, by subspace iteration. */
export function partialSvd(
  A: LinearOperator,
  count: number,
  options: PartialSvdOptions = {},
): Svd & { iterations: number; converged: boolean } {
  checkOptions(options, ["start", "tolerance", "maxIterations", "seed"]);
  const { start, tolerance = 1e-10, maxIterations = 500, seed } = options;
  const most = Math.min(A.rows, A.columns);
  if (checkInteger("count", count, 1) > most)
    throw new InputError("count", `is ${count}, but A has only ${most} singular values`);
  if (start && start.rows !== A.columns)
    throw new InputError("start", `has ${start.rows} rows, but A has ${A.columns} columns`);
  const operator = pin(A);
  const random = new Random(seed);
  let V = DenseMatrix.from(A.columns, Math.min(most, count + SPARE), (i, j) =>
    start && j < start.columns ? start.get(i, j) : random.uniform(-1, 1),
  );
  let previous: Float64Array = new Float64Array(count);
  for (let iterations = 1; ; iterations++) {
    const { Q } = qr(timesColumns(operator, V));
    const small = svd(timesColumns(adjointOf(operator), Q));
    V = small.U;
    const leading = small.values.subarray(0, count);
    const converged = distance(leading, previous) <= tolerance * leading[0];
    if (converged || iterations >= maxIterations) {
      return {
        ...truncate({ U: multiply(Q, small.V), values: small.values, V }, count),
        iterations,
        converged,
      };
    }
    previous = leading;
  }
}
