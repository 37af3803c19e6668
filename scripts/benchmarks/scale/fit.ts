import { DenseMatrix, fit, Random, recover } from "quasinorm";
import { report, timed } from "../report.js";

const SIGNALS = 10;

/** Neighbouring columns have a correlation of ½, and the first few make each class's score. */
function table(rows: number, columns: number, classes: number): { X: DenseMatrix; y: Float64Array } {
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

for (const [rows, columns] of [
  [1000, 50],
  [100, 10_000],
  [100_000, 100],
])
  for (const classes of [0, 2, 3]) {
    const { X, y } = table(rows, columns, classes);
    const { value, seconds } = timed(() => fit(X, y));
    const { status, features, score } = value;
    report(`fit ${rows} × ${columns}, ${classes ? `${classes} classes` : "regression"}`, seconds, {
      status,
      columns: features.length,
      score,
    });
  }

/** The hardest kind for bounds: no column can be ruled out, since all matter alike. */
function alike(X: DenseMatrix): Float64Array {
  return new Random(2)
    .normals(X.rows)
    .map((noise, i) => X.row(i).reduce((total, entry) => total + entry, noise));
}

const { X, y } = table(200, 30, 0);
for (const [name, target] of Object.entries({ "10 matter": y, "all matter alike": alike(X) })) {
  const proofs = Array.from({ length: X.columns }, (_, k) =>
    timed(() => recover(X, target, { nonzeros: k + 1, intercept: true, certify: true })),
  );
  const proved = proofs.filter(({ value }) => value.optimal).length;
  report(
    `the slowest proof on 30 columns, where ${name}`,
    Math.max(...proofs.map(({ seconds }) => seconds)),
    { proved },
  );
}
