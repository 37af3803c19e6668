/** Poses the deblurring of a tile: its frame, its noise, and the bound on the residual. */
import type { DenseMatrix } from "../../linalg/dense.js";
import { times } from "../../linalg/operator.js";
import { spreadOf } from "../../linalg/spread.js";
import { addScaled, norm, type Vector } from "../../linalg/vector.js";
import { Bands } from "./bands.js";
import { cut, evenTiles, type Shape, type Tile } from "./boxes.js";
import { Frame } from "./frame.js";
import { type Kernel, reachOf } from "./kernel.js";
import { fitSpectra, type NoiseRange, plausibleWidth } from "./spectra.js";

/** The side of a frame, unless the kernel needs more. A larger one wastes less on overlaps, and leaves the cache. */
const SIDE = 512;
/** Added to the kernel's reach, for the overlap of tiles and for a frame's border. */
const SPARE = 6;
/** The most tiles that the blur's width is judged on. */
const JUDGED = 9;
/** No noise is taken for less than this share of the scene's deviation, as the border is no more exact. */
const LEAST_NOISE = 3e-4;
/**
 * The bound is the residual of a Wiener filter for this many times the noise's variance. The usual σ√n would not do:
 * most of that is noise that no image can fit, so an error of 1% in σ would swing the result from ringing to flat.
 */
const CAUTION = 2;

/** What the noise's deviation may be, as variances that suit this image. */
function variancesFor(image: DenseMatrix, [least, most]: NoiseRange): NoiseRange {
  const floor = Math.max(least, LEAST_NOISE * spreadOf(image.data).deviation, Number.EPSILON);
  return [floor ** 2, Math.max(floor, most) ** 2];
}

export class Blurred {
  readonly tiles: Tile[];
  readonly frame: Frame;
  private readonly bands: Bands;

  constructor(shape: Shape, kernel: Kernel) {
    const margin = Math.max(...reachOf(kernel)) + SPARE;
    this.tiles = evenTiles(shape, Math.max(SIDE - 2 * margin, 12 * margin), margin);
    const { bottom: rows, right: columns } = this.tiles[0].window;
    this.frame = new Frame({ rows, columns }, kernel, 2 * margin);
    this.bands = new Bands(this.frame.gains, this.frame.roughness);
  }

  /** The share of the kernel's width that the image bears out. */
  widthIn(plane: DenseMatrix, noise: NoiseRange): number {
    const { tiles, frame } = this;
    const count = Math.min(JUDGED, tiles.length);
    const powers = new Float64Array(frame.gains.length);
    for (let k = 0; k < count; k++) {
      const { window } = tiles[Math.floor(((k + 0.5) * tiles.length) / count)];
      addScaled(1 / count, frame.powersOf(cut(plane, window)), powers);
    }
    return plausibleWidth(this.bands.holding(powers), variancesFor(plane, noise));
  }

  /** @param width Below 1, the waves that a blur of this share of the kernel's width leaves far stronger count as noise. */
  pose(part: DenseMatrix, range: NoiseRange, width: number): { b: Vector; epsilon: number; noise: number } {
    const { frame } = this;
    const bands = this.bands.holding(frame.powersOf(part));
    const { scene, noise } = fitSpectra(bands, variancesFor(part, range), width);
    const b = frame.around(part, this.bands.spread(scene.map((power) => power + noise)));
    const left = this.bands.spread(
      scene.map((power, k) => {
        const excess = bands[k].gain ** ((width ** 2 - 1) / 2) - 1;
        return 1 / (1 + power / (CAUTION * noise + (power * excess ** 2 || 0)));
      }),
    );
    const residual = times(frame.waves, b).map((wave, k) => k && wave * left[k]);
    return { b, epsilon: norm(residual), noise };
  }
}
