import { checkDenseSize, checkInteger } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";

/** Shepp and Logan's ellipses with Toft's stronger contrast: intensity, the two half-axes, the centre, and the tilt in degrees. */
const ELLIPSES = [
  [1, 0.69, 0.92, 0, 0, 0],
  [-0.8, 0.6624, 0.874, 0, -0.0184, 0],
  [-0.2, 0.11, 0.31, 0.22, 0, -18],
  [-0.2, 0.16, 0.41, -0.22, 0, 18],
  [0.1, 0.21, 0.25, 0, 0.35, 0],
  [0.1, 0.046, 0.046, 0, 0.1, 0],
  [0.1, 0.046, 0.046, 0, -0.1, 0],
  [0.1, 0.046, 0.023, -0.08, -0.605, 0],
  [0.1, 0.023, 0.023, 0, -0.606, 0],
  [0.1, 0.023, 0.046, 0.06, -0.605, 0],
];

/** The modified Shepp-Logan phantom, with values from 0 to 1. */
export function sheppLogan(size: number): DenseMatrix {
  checkDenseSize("size", checkInteger("size", size, 1), size);
  return DenseMatrix.from(size, size, (i, j) => {
    const [x, y] = [(2 * j + 1) / size - 1, 1 - (2 * i + 1) / size];
    let tenths = 0;
    for (const [intensity, a, b, x0, y0, degrees] of ELLIPSES) {
      const [cosine, sine] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
      const [along, across] = [(x - x0) * cosine + (y - y0) * sine, (y - y0) * cosine - (x - x0) * sine];
      if ((along / a) ** 2 + (across / b) ** 2 <= 1) tenths += 10 * intensity;
    }
    return tenths / 10;
  });
}
