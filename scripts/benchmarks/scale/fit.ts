import { type DenseMatrix, fit, Random, recover } from "quasinorm";
import { correlatedTable } from "../correlated-table.js";
import { report, timed } from "../report.js";

for (const [rows, columns] of [
  [1000, 50],
  [100, 10_000],
  [100_000, 100],
])
  for (const classes of [0, 2, 3]) {
    const { X, y } = correlatedTable(rows, columns, classes);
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

const { X, y } = correlatedTable(200, 30, 0);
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
