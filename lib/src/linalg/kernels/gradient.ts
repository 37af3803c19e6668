import { kernel } from "./heap.js";

/**
 * One step of a splitting on an image's gradient D. `state` holds z and then the target, each as the differences down and then across.
 * With v = relaxation·Dx + (2 − relaxation)·z − target, a pixel's pair of length t and level λ becomes z = max(0, 1 − (λ/t)^(1 + exponent))·v,
 * and target = z − ratio·(v − z). The differences past an edge are not shrunk, and are 0 unless the image `wraps`.
 */
export const shrinkGradientKernel = kernel(
  "shrinkGradient",
  (
    h,
    rows: number,
    columns: number,
    wraps: number,
    x: number,
    state: number,
    hasWeights: number,
    weights: number,
    threshold: number,
    exponent: number,
    relaxation: number,
    ratio: number,
  ): void => {
    const n = rows * columns;
    const relaxed = (difference: number, z: number): number =>
      relaxation * difference + (2 - relaxation) * h[z] - h[z + 2 * n];
    const settle = (input: number, share: number, z: number): void => {
      h[z] = share * input;
      h[z + 2 * n] = h[z] - ratio * (input - h[z]);
    };
    for (let i = 0, k = 0; i < rows; i++)
      for (let j = 0; j < columns; j++, k++) {
        const hasBelow = i + 1 < rows;
        const hasRight = j + 1 < columns;
        const down = relaxed(h[x + (hasBelow ? k + columns : wraps ? j : k)] - h[x + k], state + k);
        const across = relaxed(h[x + (hasRight ? k + 1 : wraps ? k - j : k)] - h[x + k], state + n + k);
        const size = Math.sqrt((hasBelow ? down * down : 0) + (hasRight ? across * across : 0));
        const level = hasWeights ? threshold * h[weights + k] : threshold;
        const share = size > level ? 1 - (level / size) ** (1 + exponent) : 0;
        settle(down, hasBelow ? share : 1, state + k);
        settle(across, hasRight ? share : 1, state + n + k);
      }
  },
);

/** out ← Dᵀy for the gradient that wraps. If y is 0 past the edges, that is the same for the one that does not. */
export const gradientTransposedKernel = kernel(
  "gradientTransposed",
  (h, rows: number, columns: number, y: number, out: number): void => {
    const n = rows * columns;
    for (let i = 0, k = 0; i < rows; i++)
      for (let j = 0; j < columns; j++, k++) {
        const above = i > 0 ? k - columns : n - columns + j;
        const left = j > 0 ? k - 1 : k + columns - 1;
        h[out + k] = h[y + above] - h[y + k] + (h[y + n + left] - h[y + n + k]);
      }
  },
);
