/** Fills the holes that some channels share. */
import type { DenseMatrix } from "../../linalg/dense.js";
import { times } from "../../linalg/operator.js";
import { spreadOf } from "../../linalg/spread.js";
import { gather, sum, type Vector } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";
import { gradientPrior } from "../../solvers/images/gradient-prior.js";
import { sizesOf } from "../../solvers/images/prior.js";
import { compose, selection } from "../../transforms/algebra.js";
import { blur } from "../../transforms/blur.js";
import { mix, unmix } from "../problems/mixed-channels.js";
import { areaOf, cut, eachInCore, type Tile } from "./boxes.js";
import { type Holes, holesOf, tilesAround, tilesOver, widePartsOf } from "./holes.js";
import type { Pieces } from "./pieces.js";

/** A soft image fits the known pixels to within this share of their deviation. An exact fit takes far longer, and looks the same. */
const SLACK = 0.005;
/** A sharp image costs less a step, and gains more by more of them. */
const TOLERANCE = { soft: 1e-2, sharp: 1e-4 };

interface Pass {
  readonly holes: Holes;
  readonly tiles: Tile[];
  readonly sigma: number;
}

const workOf = ({ tiles }: Pass): number => tiles.reduce((total, { window }) => total + areaOf(window), 0);

/**
 * A wide hole is the last to settle, and counts for little in the tolerance of a large window.
 * So it is solved again in a window of its own, unless that is about the window that it had.
 */
function passesOver(holes: Holes, sigma: number): Pass[] {
  const first = { holes, sigma, tiles: sigma > 0 ? tilesOver(holes) : tilesAround(holes) };
  const wide = widePartsOf(holes);
  const second = wide && { holes: wide, sigma: 0, tiles: tilesAround(wide) };
  return second && workOf(second) < workOf(first) / 2 ? [first, second] : [first];
}

/** A solve starts from a flat image, so one that is cut short can leave the holes worse than they are in `plane`. */
function improves(fill: Vector, plane: DenseMatrix, known: ArrayLike<number>): boolean {
  const prior = gradientPrior(plane.rows, plane.columns);
  const patched = fill.slice();
  for (let k = 0; k < known.length; k++) patched[known[k]] = plane.data[known[k]];
  return sum(sizesOf(prior, patched)) <= sum(sizesOf(prior, plane.data));
}

export class Filling {
  readonly work: number;
  private readonly passes: Pass[];

  /**
   * @param channels With NaN in the holes. Each of those takes its nearest known value at once, which stays if the call ends early.
   * @param softness The image is taken as one of a sparse gradient, blurred by a Gaussian of this deviation.
   */
  constructor(
    private readonly channels: readonly DenseMatrix[],
    private readonly softness: number,
    sigma: number,
  ) {
    const holes = holesOf(channels[0]);
    this.passes = passesOver(holes, sigma);
    this.work = channels.length * this.passes.reduce((total, pass) => total + workOf(pass), 0);
    for (const { data } of channels) for (let k = 0; k < data.length; k++) data[k] = data[holes.nearest[k]];
  }

  run(pieces: Pieces): void {
    const { channels } = this;
    for (const pass of this.passes) {
      const { holes, tiles, sigma } = pass;
      const sources = sigma > 0 ? channels.map((channel) => channel.clone()) : channels;
      for (const tile of tiles) {
        if (!pieces.goOn()) return;
        const parts = sources.map((source) => cut(source, tile.window));
        this.solve(pass, tile, parts, pieces);
        for (const [c, part] of parts.entries())
          eachInCore(tile, holes, part, (inImage, inPart) => {
            if (sigma > 0 || holes.depths[inImage] > 0) channels[c].data[inImage] = part.data[inPart];
          });
      }
    }
  }

  private solve({ holes, sigma }: Pass, { window }: Tile, parts: DenseMatrix[], pieces: Pieces): void {
    const { softness } = this;
    const { rows, columns } = parts[0];
    const known = upTo(rows * columns).filter(
      (k) =>
        holes.depths[(window.top + Math.floor(k / columns)) * holes.columns + window.left + (k % columns)] ===
        0,
    );
    const lens = softness > 0 ? blur(rows, columns, softness) : undefined;
    const samples = selection(known, rows * columns);
    const A = lens ? compose(samples, lens) : samples;
    const { planes, unit } = mix(parts);
    const values = planes.map(({ data }) => gather(data, known));
    const slack = lens ? SLACK * Math.max(...values.map((each) => spreadOf(each).deviation)) : 0;
    const epsilon = Math.max(slack, sigma / unit) * Math.sqrt(known.length);
    for (const [c, plane] of planes.entries()) {
      if (!pieces.goOn()) break;
      const { data, finished } = pieces.solve(
        A,
        values[c],
        plane,
        epsilon,
        lens ? TOLERANCE.soft : TOLERANCE.sharp,
      );
      const fill = lens ? times(lens, data) : data;
      if (finished || improves(fill, plane, known)) plane.data.set(fill);
      else pieces.discard();
    }
    unmix(planes, unit, parts);
  }
}
