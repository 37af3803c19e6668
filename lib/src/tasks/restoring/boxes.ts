import { DenseMatrix } from "../../linalg/dense.js";

/** Rows from `top` and columns from `left`, up to but without `bottom` and `right`. */
export interface Box {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

/** A part of an image that is solved alone. Only its core is kept, as the rest lacks its neighbours. */
export interface Tile {
  readonly window: Box;
  readonly core: Box;
}

export interface Shape {
  readonly rows: number;
  readonly columns: number;
}

export const areaOf = ({ top, left, bottom, right }: Box): number => (bottom - top) * (right - left);

export const whole = ({ rows, columns }: Shape): Box => ({ top: 0, left: 0, bottom: rows, right: columns });

export function grown({ top, left, bottom, right }: Box, margin: number, { rows, columns }: Shape): Box {
  return {
    top: Math.max(0, top - margin),
    left: Math.max(0, left - margin),
    bottom: Math.min(rows, bottom + margin),
    right: Math.min(columns, right + margin),
  };
}

export function cut(image: DenseMatrix, { top, left, bottom, right }: Box): DenseMatrix {
  const part = new DenseMatrix(bottom - top, right - left);
  for (let i = top; i < bottom; i++) part.row(i - top).set(image.row(i).subarray(left, right));
  return part;
}

/** Visits the core's pixels, by their places in the image and in a part that starts where the window does. */
export function eachInCore(
  { window, core }: Tile,
  image: Shape,
  part: Shape,
  visit: (inImage: number, inPart: number) => void,
): void {
  for (let i = core.top; i < core.bottom; i++)
    for (let j = core.left; j < core.right; j++)
      visit(i * image.columns + j, (i - window.top) * part.columns + j - window.left);
}

/** Windows of one length along a side, each as its start and end, then those of its core. */
function spansOf(size: number, longest: number, margin: number): number[][] {
  const count = size <= longest ? 1 : Math.ceil((size - 2 * margin) / (longest - 2 * margin));
  const length = Math.ceil((size + 2 * margin * (count - 1)) / count);
  const startOf = (k: number): number => k && Math.round((k * (size - length)) / (count - 1));
  const seam = (k: number): number =>
    k === 0 ? 0 : k === count ? size : Math.floor((startOf(k - 1) + length + startOf(k)) / 2);
  return Array.from({ length: count }, (_, k) => [startOf(k), startOf(k) + length, seam(k), seam(k + 1)]);
}

/** Covers an image with windows of one shape, no side of which is above `longest`. */
export function evenTiles({ rows, columns }: Shape, longest: number, margin: number): Tile[] {
  return spansOf(rows, longest, margin).flatMap((down) =>
    spansOf(columns, longest, margin).map((across) => ({
      window: { top: down[0], bottom: down[1], left: across[0], right: across[1] },
      core: { top: down[2], bottom: down[3], left: across[2], right: across[3] },
    })),
  );
}
