import { LIMITS } from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import { Cholesky } from "../linalg/factor/cholesky.js";
import { Partitions } from "../linalg/pinned/partitions.js";
import { addScaled, supportOf, type Vector, zerosLike } from "../linalg/vector.js";
import type { GroupSums } from "./group-sums.js";
import type { Normals } from "./normals.js";

/** Joining speeds up a splitting, as long as the Gram matrix and its factor together fit the dense limit. */
const MAX_JOINED_GROUPS = Math.sqrt(LIMITS.denseEntries / 2);
/** The groups depend on each other: for one thing, every partition has the same total. */
const RIDGE = 1e-9;

/** The factor of the Gram matrix of the groups in `filled`, each scaled to unit length. */
function factorGram(
  sets: readonly GroupSums[],
  filled: readonly number[],
  scales: Vector,
): Cholesky | undefined {
  const n = filled.length;
  const rowOf = new Int32Array(scales.length);
  for (const [row, group] of filled.entries()) rowOf[group] = row;
  let first = 0;
  const rows = sets.map(({ partition: { groups, size } }) => {
    first += size;
    return groups.map((group) => rowOf[first - size + group]);
  });
  const gram = new DenseMatrix(n, n);
  const { data } = gram;
  for (const [s, later] of rows.entries()) {
    for (const earlier of rows.slice(0, s))
      for (let i = 0; i < later.length; i++) data[later[i] * n + earlier[i]]++;
  }
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) data[i * n + j] *= scales[filled[i]] * scales[filled[j]];
    data[i * n + i] = 1 + RIDGE;
  }
  const factor = new Cholesky(n);
  return factor.factor(gram) ? factor : undefined;
}

/**
 * Sets of group sums need one number for each group.
 * @param joined Treats them as one affine set. Those of nearby Radon angles are almost parallel, which stalls a splitting.
 */
export function groupNormals(sets: readonly GroupSums[], joined: boolean, scratch: Vector): Normals {
  const operator = new Partitions(sets.map((set) => set.partition));
  const sums = Float64Array.from(sets.flatMap((set) => [...set.sums]));
  const scales = Float64Array.from(
    sets.flatMap((set) => [...set.counts]),
    (count) => count && 1 / Math.sqrt(count),
  );
  const filled = supportOf(scales);
  const factor =
    joined && sets.length > 1 && filled.length <= MAX_JOINED_GROUPS
      ? factorGram(sets, filled, scales)
      : undefined;
  const [byGroup, packed] = [zerosLike(sums), new Float64Array(filled.length)];
  return {
    size: filled.length,
    count: factor ? 1 : sets.length,
    advance(x, d, out) {
      operator.apply(x, byGroup);
      for (let k = 0; k < filled.length; k++)
        packed[k] = (byGroup[filled[k]] - sums[filled[k]]) * scales[filled[k]];
      factor?.solveLower(packed);
      for (let k = 0; k < filled.length; k++) out[k] = d[k] + packed[k];
    },
    addSum(d, total) {
      packed.set(d);
      factor?.solveUpper(packed);
      for (let k = 0; k < filled.length; k++) byGroup[filled[k]] = packed[k] * scales[filled[k]];
      operator.applyTransposed(byGroup, scratch);
      addScaled(1, scratch, total);
    },
  };
}
