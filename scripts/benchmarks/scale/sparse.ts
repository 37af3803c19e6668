import { Random, SparseMatrix } from "quasinorm";
import { reportRecovery } from "../recovery.js";

const [rows, columns, perColumn] = [20_000, 1_000_000, 10];
const random = new Random(1);
const rowIndices = new Int32Array(columns * perColumn);
for (let j = 0; j < columns; j++) rowIndices.set(random.sample(rows, perColumn), j * perColumn);
const A = SparseMatrix.fromTriplets({
  rows,
  columns,
  rowIndices,
  columnIndices: rowIndices.map((_, k) => k / perColumn),
  values: random.normals(rowIndices.length, perColumn ** -0.5),
});
reportRecovery("sparse, 20,000 × 1,000,000 with 10⁷ entries", A, {
  nonzeros: 500,
  noise: 0.01,
  lambda: 0.02,
  random,
});
