import { DenseMatrix, Random } from "quasinorm";

const SIGNALS = 10;

/** Neighbouring columns have a correlation of ½, and the first few make each class's score. With 0 classes it is a regression. */
export function correlatedTable(
  rows: number,
  columns: number,
  classes: number,
): { X: DenseMatrix; y: Float64Array } {
  const random = new Random(1);
  const X = new DenseMatrix(rows, columns, random.normals(rows * columns));
  for (let k = 0; k < X.data.length; k++)
    if (k % columns > 0) X.data[k] = X.data[k - 1] / 2 + Math.sqrt(0.75) * X.data[k];
  const weights = Array.from({ length: classes || 1 }, () => random.normals(SIGNALS));
  const y = new Float64Array(rows).map((_, i) => {
    const scores = weights.map((own) =>
      own.reduce((score, weight, j) => score + weight * X.get(i, j), random.normal()),
    );
    return classes ? scores.indexOf(Math.max(...scores)) : scores[0];
  });
  return { X, y };
}
