import { type LinearOperator, times, transposedTimes } from "../../linalg/operator.js";
import type { Vector } from "../../linalg/vector.js";
import { dct2d } from "../../transforms/dct2d.js";
import { fourierBasis } from "../../transforms/fourier-basis.js";
import { gradient } from "../../transforms/gradient.js";
import type { DiagonalForm, Prior } from "./prior.js";
import { flatRegions } from "./regions.js";

/** Of the Laplacian along one side, whose waves have a period of `period` samples. */
function sideEigenvalues(length: number, period: number): Vector {
  return Float64Array.from({ length }, (_, k) => 4 * Math.sin((Math.PI * k) / period) ** 2);
}

function laplacianEigenvalues(down: Vector, across: Vector): Vector {
  const eigenvalues = new Float64Array(down.length * across.length);
  for (let i = 0, k = 0; i < down.length; i++)
    for (let j = 0; j < across.length; j++) eigenvalues[k++] = down[i] + across[j];
  return eigenvalues;
}

/** The length of each pixel's forward differences. Nothing is counted past the image's edges. */
export function gradientPrior(rows: number, columns: number): Prior {
  const n = rows * columns;
  const analysis: LinearOperator = gradient(rows, columns);
  const cosine: DiagonalForm = {
    basis: dct2d(rows, columns),
    analysis,
    grid: { rows, columns, wraps: false },
    free: [],
    eigenvalues: laplacianEigenvalues(sideEigenvalues(rows, 2 * rows), sideEigenvalues(columns, 2 * columns)),
  };
  return {
    analysis,
    ignoresMean: true,
    // Outlines grow with the side. The phantom's count 8 sides, and a photograph's 20 to 80.
    fewSizes: 14 * Math.sqrt(n),
    cosineForm: () => cosine,
    plainForm: () => cosine,
    // The differences that wrap around are taken too, and left free, so the objective is the same.
    fourierForm: () => ({
      basis: fourierBasis(rows, columns),
      analysis: gradient(rows, columns, { boundary: "wrap" }),
      grid: { rows, columns, wraps: true },
      free: [
        ...Array.from({ length: columns }, (_, j) => n - columns + j),
        ...Array.from({ length: rows }, (_, i) => n + (i + 1) * columns - 1),
      ],
      eigenvalues: laplacianEigenvalues(sideEigenvalues(rows, rows), sideEigenvalues(columns, columns)),
    }),
    balancing(r) {
      const potential = times(cosine.basis, r);
      potential[0] = 0;
      for (let k = 1; k < n; k++) potential[k] /= cosine.eigenvalues[k];
      return times(analysis, transposedTimes(cosine.basis, potential));
    },
    flatImages: (sizes) => flatRegions(sizes, columns),
  };
}
