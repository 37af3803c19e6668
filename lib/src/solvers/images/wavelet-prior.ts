import { adjointOf, type LinearOperator, onColumns, times } from "../../linalg/operator.js";
import { supportOf } from "../../linalg/vector.js";
import { identity } from "../../transforms/algebra.js";
import { dct2d } from "../../transforms/dct2d.js";
import { fourierBasis } from "../../transforms/fourier-basis.js";
import { type WaveletOptions, wavelet2d } from "../../transforms/wavelet.js";
import type { DiagonalForm, Prior } from "./prior.js";

/** The size of each wavelet coefficient. The transform is orthonormal, so DᵀD is the identity in every basis. */
export function waveletPrior(rows: number, columns: number, options: WaveletOptions): Prior {
  const analysis = wavelet2d(rows, columns, options);
  const eigenvalues = new Float64Array(rows * columns).fill(1);
  const formIn = (basis: LinearOperator): DiagonalForm => ({ basis, analysis, free: [], eigenvalues });
  return {
    analysis,
    ignoresMean: false,
    // Even a blurred photograph has more.
    fewSizes: 3 * Math.sqrt(rows * columns),
    cosineForm: () => formIn(dct2d(rows, columns)),
    fourierForm: () => formIn(fourierBasis(rows, columns)),
    plainForm: () => formIn(identity(rows * columns)),
    balancing: (r) => times(analysis, r),
    flatImages: (sizes) => onColumns(adjointOf(analysis), supportOf(sizes)),
  };
}
