import { complete, DenseMatrix, Random } from "quasinorm";
import { distance, dot, norm } from "quasinorm/linalg";
import { report, timed } from "../report.js";

const [size, rank, oversampling, trials] = [300, 5, 1.3, 20];
const observed = Math.round(oversampling * rank * (2 * size - rank));

/** Drawn again until every row and column has as many entries as the rank, without which no method can succeed. */
function drawPlaces(random: Random): Int32Array {
  while (true) {
    const places = random.sample(size * size, observed);
    const counts = new Int32Array(2 * size);
    for (const place of places)
      for (const line of [Math.floor(place / size), size + (place % size)]) counts[line]++;
    if (counts.every((count) => count >= rank)) return places;
  }
}

function isRecovered(seed: number, condition: number, options: { rank?: number }): boolean {
  const random = new Random(seed);
  const left = DenseMatrix.from(size, rank, (_, k) => random.normal() * condition ** (-k / (rank - 1)));
  const right = new DenseMatrix(size, rank, random.normals(size * rank));
  const truth = DenseMatrix.from(size, size, (i, j) => dot(left.row(i), right.row(j)));
  const M = DenseMatrix.from(size, size, () => Number.NaN);
  for (const place of drawPlaces(random)) M.data[place] = truth.data[place];
  return distance(complete(M, options).matrix.data, truth.data) < 1e-4 * norm(truth.data);
}

for (const condition of [1, 100]) {
  for (const [given, options] of Object.entries({ "no rank given": {}, "the rank given": { rank } })) {
    const { value, seconds } = timed(() =>
      Array.from({ length: trials }, (_, k) => isRecovered(k + 1, condition, options)),
    );
    report(
      `complete, 300 × 300 of rank 5 from 1.3 times its unknowns, condition ${condition}, ${given}`,
      seconds,
      {
        recovered: `${value.filter(Boolean).length} of ${trials}`,
      },
    );
  }
}
