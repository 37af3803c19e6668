/** Fills the holes that some channels share. */
import type { DenseMatrix } from "../../linalg/dense.js";
import { times } from "../../linalg/operator.js";
import { gather } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";
import { compose, selection } from "../../transforms/algebra.js";
import { blur } from "../../transforms/blur.js";
import { copyOf, mix, unmix } from "../problems/mixed-channels.js";
import { areaOf, cut, eachInCore, type Tile } from "./boxes.js";
import { deviationOf } from "./deviation.js";
import { type Holes, holesOf, tilesAround, tilesOver } from "./holes.js";
import type { Pieces } from "./pieces.js";

/** A soft image fits the known pixels to within this share of their deviation. An exact fit takes far longer, and looks the same. */
const SLACK = 0.005;
/** A sharp image costs less a step, and gains more by more of them. */
const TOLERANCE = { soft: 1e-2, sharp: 1e-4 };

export class Filling {
  readonly work: number;
  private readonly holes: Holes;
  private readonly tiles: Tile[];

  /**
   * @param channels With NaN in the holes. Each of those takes its nearest known value at once, which stays if the call ends early.
   * @param softness The image is taken as one of a sparse gradient, blurred by a Gaussian of this deviation.
   */
  constructor(
    private readonly channels: readonly DenseMatrix[],
    private readonly softness: number,
    private readonly sigma: number,
  ) {
    const holes = holesOf(channels[0]);
    this.holes = holes;
    this.tiles = sigma > 0 ? tilesOver(holes) : tilesAround(holes);
    this.work = channels.length * this.tiles.reduce((total, { window }) => total + areaOf(window), 0);
    for (const { data } of channels) for (let k = 0; k < data.length; k++) data[k] = data[holes.nearest[k]];
  }

  run(pieces: Pieces): void {
    const { channels, holes, sigma } = this;
    const sources = sigma > 0 ? channels.map(copyOf) : channels;
    for (const tile of this.tiles) {
      if (!pieces.goOn()) return;
      const parts = sources.map((source) => cut(source, tile.window));
      this.solve(tile, parts, pieces);
      for (const [c, part] of parts.entries())
        eachInCore(tile, holes, part, (inImage, inPart) => {
          if (sigma > 0 || holes.depths[inImage] > 0) channels[c].data[inImage] = part.data[inPart];
        });
    }
  }

  private solve({ window }: Tile, parts: DenseMatrix[], pieces: Pieces): void {
    const { holes, softness } = this;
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
    const slack = lens ? SLACK * Math.max(...values.map(deviationOf)) : 0;
    const epsilon = Math.max(slack, this.sigma / unit) * Math.sqrt(known.length);
    for (const [c, plane] of planes.entries()) {
      const { data } = pieces.solve(A, values[c], plane, epsilon, lens ? TOLERANCE.soft : TOLERANCE.sharp);
      plane.data.set(lens ? times(lens, data) : data);
    }
    unmix(planes, unit, parts);
  }
}
