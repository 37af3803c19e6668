/** Scenes for the tests of `deblur` and `inpaint`, and a camera that shares no code with them. */
import { DenseMatrix, Random } from "../../lib/src/index.js";

export type Scene = (i: number, j: number) => number;

/** Discs and bars of several greys, without end. */
export const drawing: Scene = (i, j) =>
  60 +
  (Math.hypot(((i + 400) % 40) - 20, ((j + 470) % 47) - 22) < 12 ? 110 : 0) +
  ((j + 310) % 31 < 9 ? 50 : 0);

/** The drawing with soft edges, on a slope. */
export const photograph: Scene = (i, j) => seenThrough(drawing, LENS)(i, j) + 0.1 * i;

export function gaussian(deviation: number): number[][] {
  const reach = Math.ceil(4 * deviation);
  const line = Array.from({ length: 2 * reach + 1 }, (_, k) =>
    Math.exp(-0.5 * ((k - reach) / deviation) ** 2),
  );
  return line.map((down) => line.map((across) => down * across));
}
const LENS = gaussian(0.7);

/** A convolution, in which the scene goes on past the picture's edges. */
export function seenThrough(scene: Scene, kernel: number[][]): Scene {
  const [down, across] = [kernel.length >> 1, kernel[0].length >> 1];
  return (i, j) => {
    let [total, weights] = [0, 0];
    for (let a = 0; a < kernel.length; a++)
      for (let b = 0; b < kernel[a].length; b++) {
        total += kernel[a][b] * scene(i + down - a, j + across - b);
        weights += kernel[a][b];
      }
    return total / weights;
  };
}

export function picture(rows: number, columns: number, scene: Scene, sigma = 0, seed = 1): DenseMatrix {
  const random = new Random(seed);
  return DenseMatrix.from(rows, columns, (i, j) => scene(i, j) + sigma * random.normal());
}

/** The root mean square error, over the pixels that `counts`. */
export function errorOf(
  image: DenseMatrix,
  scene: Scene,
  counts: (i: number, j: number) => unknown = () => true,
): number {
  let [squares, count] = [0, 0];
  for (let i = 0; i < image.rows; i++)
    for (let j = 0; j < image.columns; j++)
      if (counts(i, j)) [squares, count] = [squares + (image.get(i, j) - scene(i, j)) ** 2, count + 1];
  return Math.sqrt(squares / count);
}
