/** Known pixels cut a hole off from the rest of the image, so only windows around the holes need solving. */
import { DenseMatrix } from "../../linalg/dense.js";
import { areaOf, type Box, evenTiles, grown, type Shape, type Tile, whole } from "./boxes.js";

/** Where a hole is cut, its window goes on for this many times the hole's depth, and a few pixels more. */
const MARGIN = { depths: 3, pixels: 6 };
/** The known pixels around a window's holes. */
const RIM = 4;
/** Setting up a solve costs as much as this many pixels do. */
const SET_UP = 1500;
/** A window is cut above this many pixels, to stay in the cache, if that adds less than `WASTE` to the work. */
const LARGE = 512 ** 2;
const WASTE = 1.15;
/** A hole up to this deep is a scratch, which the first steps of a solve fill. */
const THIN = 4;

/** For each pixel, the steps along rows and columns to the nearest known one, and that pixel. */
export interface Holes extends Shape {
  readonly depths: Int32Array;
  readonly nearest: Int32Array;
}

export function holesOf({ rows, columns, data }: DenseMatrix): Holes {
  const [depths, nearest] = [new Int32Array(data.length), new Int32Array(data.length)];
  const reach = (k: number, from: number): void => {
    if (depths[from] + 1 >= depths[k]) return;
    depths[k] = depths[from] + 1;
    nearest[k] = nearest[from];
  };
  for (let k = 0; k < data.length; k++) {
    nearest[k] = k;
    if (!Number.isNaN(data[k])) continue;
    depths[k] = rows + columns;
    if (k % columns > 0) reach(k, k - 1);
    if (k >= columns) reach(k, k - columns);
  }
  for (let k = data.length - 1; k >= 0; k--) {
    if (depths[k] === 0) continue;
    if ((k + 1) % columns > 0) reach(k, k + 1);
    if (k + columns < data.length) reach(k, k + columns);
  }
  return { rows, columns, depths, nearest };
}

/** The wide parts of the holes, without the scratches and specks. Undefined if there are none. */
export function widePartsOf({ rows, columns, depths }: Holes): Holes | undefined {
  if (!depths.some((depth) => depth > THIN)) return undefined;
  const marks = new DenseMatrix(rows, columns);
  const { data } = marks;
  for (let k = 0; k < data.length; k++) data[k] = depths[k] > THIN ? 0 : Number.NaN;
  const { depths: fromInside } = holesOf(marks);
  // Twice the depth reaches into a hole's corners.
  for (let k = 0; k < data.length; k++) data[k] = depths[k] > 0 && fromInside[k] <= 2 * THIN ? Number.NaN : 0;
  return holesOf(marks);
}

/** The least box that holds the holes within `box`, and their depth, which is 0 if there are none. */
function holesIn({ depths, columns }: Holes, box: Box): Box & { depth: number } {
  let [top, left, bottom, right, depth] = [box.bottom, box.right, 0, 0, 0];
  for (let i = box.top; i < box.bottom; i++)
    for (let j = box.left; j < box.right; j++) {
      if (depths[i * columns + j] === 0) continue;
      depth = Math.max(depth, depths[i * columns + j]);
      top = Math.min(top, i);
      left = Math.min(left, j);
      bottom = i + 1;
      right = Math.max(right, j + 1);
    }
  return { top, left, bottom, right, depth };
}

const costOf = (tiles: Tile[]): number =>
  tiles.reduce((total, { window }) => total + areaOf(window) + SET_UP, 0);

/** Halves a box for as long as the halves' windows cost less than its own. */
export function tilesAround(holes: Holes, box: Box = whole(holes)): Tile[] {
  const core = holesIn(holes, box);
  if (core.depth === 0) return [];
  const margin = MARGIN.depths * core.depth + MARGIN.pixels;
  const window = grown(holesIn(holes, grown(core, margin, holes)), RIM, holes);
  const [height, width] = [core.bottom - core.top, core.right - core.left];
  const own = [{ window, core }];
  if (areaOf(window) <= SET_UP || Math.max(height, width) <= 2 * margin) return own;
  const [row, column] = [core.top + (height >> 1), core.left + (width >> 1)];
  const halves = height > width ? [{ bottom: row }, { top: row }] : [{ right: column }, { left: column }];
  const parts = halves.flatMap((half) => tilesAround(holes, { ...core, ...half }));
  return costOf(parts) < (areaOf(window) > LARGE ? WASTE : 1) * costOf(own) ? parts : own;
}

/** Covers the known pixels too. */
export function tilesOver(holes: Holes): Tile[] {
  const margin = MARGIN.depths * holesIn(holes, whole(holes)).depth + MARGIN.pixels;
  return evenTiles(holes, Math.max(Math.sqrt(LARGE), 8 * margin), margin);
}
