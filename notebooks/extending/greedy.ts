// A method of one's own, and a trial that runs it on the instances of Mourad's Fig. 2.
import { recoveryProblems } from "quasinorm/experiments";
import { leastSquares, type Matrix, norm, residualOf, toDense, transposedTimes } from "quasinorm/linalg";

/** Orthogonal matching pursuit: take the column nearest to the residual, and fit all that are taken. */
function matchingPursuit(A: Matrix, b: Float64Array): Float64Array {
  const x = new Float64Array(A.columns);
  const taken: number[] = [];
  while (taken.length < A.rows && norm(residualOf(A, x, b)) > 1e-9 * norm(b)) {
    const scores = transposedTimes(A, residualOf(A, x, b)).map((dot, j) => Math.abs(dot) / norm(A.column(j)));
    taken.push(scores.indexOf(Math.max(...scores)));
    for (const [k, value] of leastSquares(toDense(A.selectColumns(taken)), b).entries()) x[taken[k]] = value;
  }
  return x;
}

/** The share of a batch that it recovers exactly. */
export function greedyTrial(parameters: Parameters<typeof recoveryProblems>[0], seed: number): number {
  const errors = recoveryProblems(parameters, seed).map(({ A, b, score }) => score(matchingPursuit(A, b)));
  return errors.filter((error) => error <= 1e-6).length / errors.length;
}
