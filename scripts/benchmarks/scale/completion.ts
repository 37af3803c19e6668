import { complete, DenseMatrix, Random } from "quasinorm";
import { dot } from "quasinorm/linalg";
import { report, timed } from "../report.js";

const [size, rank, observed, probes] = [10_000, 10, 1_000_000, 100_000];
const random = new Random(1);
const [left, right] = [0, 1].map(() => new DenseMatrix(size, rank, random.normals(size * rank)));
const entry = (i: number, j: number): number => dot(left.row(i), right.row(j));
const places = random.sample(size * size, observed);
const rowIndices = places.map((place) => place / size);
const columnIndices = places.map((place) => place % size);
const values = Float64Array.from(rowIndices, (i, k) => entry(i, columnIndices[k]));

const { value: fit, seconds } = timed(() =>
  complete({ rows: size, columns: size, rowIndices, columnIndices, values }),
);
let [errors, squares] = [0, 0];
for (let probe = 0; probe < probes; probe++) {
  const [i, j] = [random.integer(0, size - 1), random.integer(0, size - 1)];
  errors += (fit.predict(i, j) - entry(i, j)) ** 2;
  squares += entry(i, j) ** 2;
}
report("complete, 10,000 × 10,000 of rank 10 from 1%", seconds, {
  status: fit.status,
  rank: fit.rank,
  error: Math.sqrt(errors / squares),
});
