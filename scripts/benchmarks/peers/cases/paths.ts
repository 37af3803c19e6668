import { DenseMatrix, recoverPath } from "quasinorm";
import { type Prepare, serve } from "../ours.js";

const path: Prepare =
  ({ matrix, vector, number }) =>
  () => {
    const points = recoverPath(matrix("A"), vector("b"), { p: number("p"), lambdas: vector("lambdas") });
    const rows = new DenseMatrix(points.length, matrix("A").columns);
    for (const [k, { x }] of points.entries()) rows.row(k).set(x);
    return { path: rows };
  };

await serve({
  "lasso-dense": path,
  "lasso-sparse": path,
  "lasso-tall": path,
  "half-dense": path,
  "half-sparse": path,
});
