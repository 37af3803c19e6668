import { recover, transforms } from "quasinorm";
import { type Prepare, serve } from "../ours.js";

function bounded(p: number): Prepare {
  return ({ matrix, vector, number }) =>
    () => ({ x: recover(matrix("A"), vector("b"), { p, epsilon: number("epsilon") }).x });
}

/** A Gaussian blur, or some rows of the DCT after a flip of signs, of the image with these Haar coefficients. */
function photograph(blurs: boolean): Prepare {
  return ({ vector, number }) => {
    const { blur, compose, dct2d, diagonal, inverse, selectRows, wavelet2d } = transforms;
    const side = number("side");
    const camera = blurs
      ? blur(side, side, number("blur"))
      : compose(selectRows(dct2d(side, side), vector("rows")), diagonal(vector("signs")));
    const A = compose(camera, inverse(wavelet2d(side, side, { vanishingMoments: 1 })));
    return () => ({ x: recover(A, vector("b"), { p: 1, epsilon: number("epsilon") }).x });
  };
}

await serve({
  "l1-small": bounded(1),
  "l1-large": bounded(1),
  "conic-large": bounded(1),
  "basis-pursuit": bounded(1),
  "half-small": bounded(0.5),
  "half-large": bounded(0.5),
  "photo-dct-128": photograph(false),
  "photo-dct-256": photograph(false),
  "photo-blur-128": photograph(true),
  "photo-blur-256": photograph(true),
});
