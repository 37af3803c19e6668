/** An image from few measurements of it. */
import type { Status } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import { type LinearOperator, times } from "../../linalg/operator.js";
import { addScaled, distance, norm, type Vector } from "../../linalg/vector.js";
import { type ReconstructOptions, reconstruct } from "../../tasks/reconstruct.js";
import { compose, diagonal, selectRows } from "../../transforms/algebra.js";
import { blur } from "../../transforms/blur.js";
import { dct2d } from "../../transforms/dct2d.js";
import { radialMask, randomMask } from "../../transforms/masks.js";
import { radon } from "../../transforms/radon.js";
import { partialFourier, pixelMask } from "../../transforms/sampling.js";
import type { Photo } from "../das-gupta/denoising.js";
import type { Problem } from "../sparse-instances.js";

type Measure = (scene: Photo, amount: number, seed: number) => LinearOperator;

const MEASUREMENTS = {
  lines: ({ rows, columns }, lines) => partialFourier(radialMask(rows, columns, lines)),
  angles: ({ rows, columns }, angles) => radon(rows, columns, angles),
  blur: ({ rows, columns }, deviation) => blur(rows, columns, deviation),
  pixels: ({ rows, columns }, share, seed) => pixelMask(randomMask(rows, columns, share, { seed })),
  dct: ({ rows, columns }, share, seed) => {
    const [n, random] = [rows * columns, new Random(seed)];
    const signs = Float64Array.from({ length: n }, () => random.sign());
    return compose(
      selectRows(dct2d(rows, columns), random.sample(n, Math.round(share * n))),
      diagonal(signs),
    );
  },
} satisfies Record<string, Measure>;

export interface ImageParameters {
  readonly scene: Photo;
  /** Radial lines of the Fourier transform, Radon angles, a Gaussian blur, some pixels, or a DCT of the pixels with scrambled signs. */
  readonly measurement: "lines" | "angles" | "blur" | "pixels" | "dct";
  /** The count of lines or angles, the blur's deviation, or the share that is kept. */
  readonly amount: number;
  /** The standard deviation of the noise on each measurement. Default 0. */
  readonly noise?: number;
}

export interface ImageInstance {
  A: LinearOperator;
  b: Vector;
  /** The norm that the noise is expected to have. */
  epsilon: number;
}

/** Scored by the error over the scene's norm. */
export function imageProblem(
  { scene, measurement, amount, noise = 0 }: ImageParameters,
  seed: number,
): Problem<ImageInstance, Vector, number> {
  const A = MEASUREMENTS[measurement](scene, amount, seed);
  const b = times(A, scene.data);
  // Another stream than the operator's.
  if (noise > 0) addScaled(noise, new Random(seed + 0x9e37).normals(b.length), b);
  const epsilon = noise * Math.sqrt(b.length);
  return { A, b, epsilon, score: (x) => distance(x, scene.data) / norm(scene.data) };
}

export interface ImageOutcome {
  image: Photo;
  /** Over the scene's norm. */
  error: number;
  /** The exponent, as given or chosen. */
  p: number;
  status: Status;
  iterations: number;
}

export function imageTrial(
  parameters: ImageParameters & Pick<ReconstructOptions, "p" | "prior">,
  seed: number,
): ImageOutcome {
  const { A, b, epsilon, score } = imageProblem(parameters, seed);
  const { rows, columns } = parameters.scene;
  const { prior, p: asked } = parameters;
  const { image, p, status, iterations } = reconstruct(A, b, { rows, columns, epsilon, prior, p: asked });
  return { image: { rows, columns, data: image.data }, error: score(image.data), p, status, iterations };
}
