import { checkOptions } from "../core/validate.js";
import { brief } from "../display/summary.js";
import type { DenseMatrix } from "../linalg/dense.js";
import type { MatrixInput, NdArrayLike } from "../linalg/input.js";
import { presented } from "./presentation/presented.js";
import { ColourImage, type ColourInput, type ImageInput, toChannels } from "./problems/image.js";
import { mix, unmix, varies } from "./problems/mixed-channels.js";
import { Blurred } from "./restoring/blurred.js";
import { cut, eachInCore } from "./restoring/boxes.js";
import { checkKernel, type Kernel } from "./restoring/kernel.js";
import { Pieces, RESTORE_OPTIONS, type RestoreOptions, type RestoreResult } from "./restoring/pieces.js";
import type { NoiseRange } from "./restoring/spectra.js";
import { blockNoise, roundingNoise } from "./restoring/storage-noise.js";

export interface DeblurOptions extends RestoreOptions {
  /** The standard deviation of the noise, in the image's units. Left out, it is estimated and the kernel is checked against the image. */
  sigma?: number;
}

export interface DeblurResult<Image = DenseMatrix | ColourImage> extends RestoreResult<Image> {
  /** The deviation of the Gaussian that was undone, if the kernel is a number. */
  blur?: number;
}

/** Its root is the duality gap. A smaller one takes twice the steps, and comes no closer to the scene. */
const TOLERANCE = 1e-2;

/** Deblurs the channels in place. */
function sharpen(
  channels: DenseMatrix[],
  stated: Kernel,
  pieces: Pieces,
  notes: string[],
): { sigma: number; kernel: Kernel } {
  const given = pieces.sigma;
  const rounding = roundingNoise(channels);
  const { planes, unit } = mix(channels);
  const blocks = given === undefined ? blockNoise(planes[0]) : 0;
  const range: NoiseRange =
    given === undefined ? [Math.max(blocks, rounding / unit), Infinity] : [given / unit, given / unit];
  if (blocks > rounding / unit)
    notes.push("The image has the blocks of JPEG compression, which count as noise.");

  let [kernel, blurred] = [stated, new Blurred(planes[0], stated)];
  let width = given === undefined ? blurred.widthIn(planes[0], range) : 1;
  if (width < 1) {
    const remedy =
      typeof stated === "number"
        ? `a deviation of ${brief(width * stated)} was undone`
        : "it was undone only in part";
    notes.push(
      `The image has detail that this blur would have removed, so ${remedy}. To undo it all, set the option sigma.`,
    );
    if (typeof stated === "number")
      [kernel, blurred, width] = [width * stated, new Blurred(planes[0], width * stated), 1];
  }

  const { tiles, frame } = blurred;
  const variances: number[] = [];
  pieces.work = tiles.length * planes.length * frame.gains.length;
  // Tiles must read their neighbours unchanged, and the channels are free to hold that copy.
  for (const [c, { data }] of planes.entries()) channels[c].data.set(data);
  for (const tile of tiles) {
    if (tile !== tiles[0] && !pieces.goOn()) break;
    for (const [c, plane] of planes.entries()) {
      const { b, epsilon, noise } = blurred.pose(cut(channels[c], tile.window), range, width);
      const { data } = pieces.solve(frame.blur, b, frame, epsilon, TOLERANCE);
      eachInCore(tile, plane, frame, (inImage, inFrame) => {
        plane.data[inImage] = data[inFrame];
      });
      variances.push(noise);
    }
  }
  unmix(planes, unit, channels);
  const sigma = given ?? unit * Math.sqrt(variances.reduce((total, each) => total + each) / variances.length);
  return { sigma, kernel };
}

/**
 * Undoes a known blur of a grey or colour image.
 * @param kernel The standard deviation of a Gaussian in pixels, or a matrix of weights.
 */
export function deblur(
  image: Exclude<MatrixInput, NdArrayLike>,
  kernel: number | MatrixInput,
  options?: DeblurOptions,
): DeblurResult<DenseMatrix>;
export function deblur(
  image: ColourInput,
  kernel: number | MatrixInput,
  options?: DeblurOptions,
): DeblurResult<ColourImage>;
export function deblur(
  image: ImageInput,
  kernel: number | MatrixInput,
  options?: DeblurOptions,
): DeblurResult;
export function deblur(
  image: ImageInput,
  kernel: number | MatrixInput,
  options: DeblurOptions = {},
): DeblurResult {
  checkOptions(options, RESTORE_OPTIONS);
  const pieces = new Pieces(options, true);
  const { channels: given, colour } = toChannels(image);
  const notes: string[] = [];
  const stated = checkKernel(kernel, given[0], notes);
  const channels = given.map((channel) => channel.clone());
  const varying = channels.filter(varies);
  const { sigma, kernel: undone } =
    varying.length > 0
      ? sharpen(varying, stated, pieces, notes)
      : { sigma: pieces.sigma ?? 0, kernel: stated };
  return presented({
    image: colour ? new ColourImage(channels) : channels[0],
    channels,
    sigma,
    ...(typeof undone === "number" && { blur: undone }),
    ...pieces.end(notes, "part of the image is as it was"),
  });
}
