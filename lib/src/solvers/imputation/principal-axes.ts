import { DenseMatrix } from "../../linalg/dense.js";
import { symmetricEigen } from "../../linalg/factor/symmetric-eigen.js";
import { leadingColumns } from "../../linalg/low-rank.js";
import { columnGram, multiply } from "../../linalg/products.js";
import { congruent, covarianceOf, OFFSETS, type Side, typicalOf } from "./side.js";

function factorBlock(S: DenseMatrix): DenseMatrix {
  const rank = S.rows - OFFSETS;
  return DenseMatrix.from(rank, rank, (i, j) => S.get(OFFSETS + i, OFFSETS + j));
}

/** The covariance of the members' posterior means: the part of their spread that the entries have revealed. */
function revealedBy(side: Side): DenseMatrix {
  const [gram, typical] = [columnGram(side.means), typicalOf(side)];
  return factorBlock(
    DenseMatrix.from(
      gram.rows,
      gram.rows,
      (i, j) => gram.get(i, j) / side.means.rows - typical[i] * typical[j],
    ),
  );
}

/** Centres a side's factors and turns them by `axes`. What the centring takes out of the products goes to the offsets. */
function mapOf(side: Side, axes: DenseMatrix, other: Side, takesProductOfMeans: boolean): DenseMatrix {
  const [own, others] = [typicalOf(side), typicalOf(other)];
  const [constant, offset] = [side.constant, other.constant];
  const T = new DenseMatrix(OFFSETS + axes.rows, own.length);
  T.data[0] = T.data[own.length + 1] = 1;
  for (let k = OFFSETS; k < own.length; k++) {
    T.set(offset, k, others[k]);
    if (!takesProductOfMeans) T.row(offset)[constant] -= own[k] * others[k];
    for (let l = 0; l < axes.rows; l++) {
      T.set(OFFSETS + l, k, axes.get(l, k - OFFSETS));
      T.row(OFFSETS + l)[constant] -= axes.get(l, k - OFFSETS) * own[k];
    }
  }
  return T;
}

/**
 * For each side, the map to centred and uncorrelated factors. The two keep every product, but for the factors left out.
 * @param keep How many stay, given the variance that each adds to the estimate, largest first.
 */
export function principalAxes(
  [first, second]: readonly [Side, Side],
  keep: (strengths: Float64Array) => number,
): [DenseMatrix, DenseMatrix] {
  const spread = symmetricEigen(factorBlock(covarianceOf(second)));
  const rank = spread.values.length;
  const roots = spread.values.map((value) => Math.sqrt(Math.max(value, 1e-14 * spread.values[0])));
  const colour = leadingColumns(spread.vectors, rank, roots).transposed();
  const whiten = leadingColumns(
    spread.vectors,
    rank,
    roots.map((root) => 1 / root),
  ).transposed();
  const { values, vectors } = symmetricEigen(congruent(colour, revealedBy(first)));
  const [ofFirst, ofSecond] = [colour, whiten].map((map) => multiply(vectors, map, { transposeLeft: true }));
  const revealed = congruent(ofSecond, revealedBy(second));
  const strengths = values.map((value, k) => value * revealed.get(k, k));
  const order = Array.from(strengths.keys()).sort((i, j) => strengths[j] - strengths[i]);
  const kept = order.slice(0, keep(strengths.sort().reverse()));
  return [
    mapOf(first, ofFirst.selectRows(kept), second, true),
    mapOf(second, ofSecond.selectRows(kept), first, false),
  ];
}
