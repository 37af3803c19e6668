/** Tells a blurred scene from its noise. A scene's power falls as a power of the frequency, and the noise's is flat. */
import type { Band } from "./bands.js";

export interface Spectra {
  /** The blurred scene's power in each band. */
  readonly scene: number[];
  /** The noise's variance. */
  readonly noise: number;
  /** The deviance of the bands from that sum; 0 for a perfect fit. */
  readonly misfit: number;
}

/** The limits on the noise's variance, of which the least is above 0. */
export type NoiseRange = readonly [least: number, most: number];

/** The powers of the roughness that are tried. Photographs have about 1.3, and print less. */
const SLOPES = [0.4, 0.7, 1, 1.3, 1.6, 2];
const STEPS = 60;
/** The shares of a blur's width that are tried. */
const WIDTHS = [0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.65, 0.6, 0.5, 0.4, 0.3, 0.2];
/** A narrower blur is believed if it cuts the misfit by this factor. A scene's own quirks give up to about 1.4. */
const CONVINCING = 1.6;

/** Whittle's likelihood, raised by multiplicative steps on the scene's level and on the noise. */
function fitShape(bands: readonly Band[], shape: number[], [least, most]: NoiseRange): Spectra {
  let level = Math.max(...bands.map(({ power }) => power)) / (Math.max(...shape) || 1);
  let noise = Math.max(least, Math.min(most, level));
  for (let step = 0; step < STEPS; step++) {
    let [sceneSeen, sceneExpected, noiseSeen, noiseExpected] = [0, 0, 0, 0];
    for (let k = 0; k < bands.length; k++) {
      const expected = level * shape[k] + noise;
      const weight = bands[k].count / expected;
      const seen = (weight * bands[k].power) / expected;
      sceneSeen += seen * shape[k];
      sceneExpected += weight * shape[k];
      noiseSeen += seen;
      noiseExpected += weight;
    }
    level *= sceneSeen / sceneExpected || 0;
    noise = Math.min(most, Math.max(least, (noise * noiseSeen) / noiseExpected));
  }
  const scene = shape.map((each) => level * each);
  const misfit = bands.reduce((total, { count, power }, k) => {
    // Compression empties the finest bands, and that says nothing of the scene.
    const ratio = Math.max(power, noise) / (scene[k] + noise);
    return total + count * (ratio - 1 - Math.log(ratio));
  }, 0);
  return { scene, noise, misfit };
}

/** @param width Of the blur, as a share of the kernel's. That is exact for a Gaussian. */
export function fitSpectra(bands: readonly Band[], range: NoiseRange, width = 1): Spectra {
  return SLOPES.map((slope) =>
    fitShape(
      bands,
      bands.map(({ gain, roughness }) => gain ** (width ** 2) / roughness ** slope),
      range,
    ),
  ).reduce((best, each) => (each.misfit < best.misfit ? each : best));
}

/** Below 1 if the image has detail that the kernel would have removed. To undo the whole kernel would then make it ring. */
export function plausibleWidth(bands: readonly Band[], range: NoiseRange): number {
  const misfits = WIDTHS.map((width) => fitSpectra(bands, range, width).misfit);
  // Chance alone leaves about ½ in each band.
  const least = Math.min(...misfits);
  const convinces = fitSpectra(bands, range).misfit > CONVINCING * least + bands.length;
  return convinces ? WIDTHS[misfits.indexOf(least)] : 1;
}
