import { addProduct, at } from "./shared/simd";

// Goto's scheme: copy panels of A and B into strips four wide, then multiply 4 × 4 tiles in registers.
// The workspace holds (PANEL_ROWS + PANEL_COLUMNS) × PANEL_DEPTH doubles and one tile.
const PANEL_DEPTH: usize = 256;
const PANEL_ROWS: usize = 64;
const PANEL_COLUMNS: usize = 512;

/** Two steps of two lines. */
function packPairs(q: usize, first: v128, second: v128): void {
  v128.store(q, v128.shuffle<f64>(first, second, 0, 2));
  v128.store(q, v128.shuffle<f64>(first, second, 1, 3), 32);
}

/** Packs `count` lines of `depth` entries, padding the last strip with zeros. */
function pack(
  count: usize,
  depth: usize,
  source: usize,
  lineStride: usize,
  depthStride: usize,
  target: usize,
): void {
  const across = at(lineStride);
  const along = at(depthStride);
  let q = at(target);
  for (let line: usize = 0; line < count; line += 4) {
    const left = count - line;
    let p = at(source + line * lineStride);
    const end = q + 32 * depth;
    if (left >= 4 && lineStride === 1) {
      for (; q < end; q += 32, p += along) {
        v128.store(q, v128.load(p));
        v128.store(q, v128.load(p, 16), 16);
      }
    } else if (left >= 4 && depthStride === 1) {
      for (; q + 64 <= end; q += 64, p += 16) {
        packPairs(q, v128.load(p), v128.load(p + across));
        packPairs(q + 16, v128.load(p + 2 * across), v128.load(p + 3 * across));
      }
    }
    for (; q < end; q += 32, p += along) {
      store<f64>(q, load<f64>(p));
      store<f64>(q, left > 1 ? load<f64>(p + across) : 0, 8);
      store<f64>(q, left > 2 ? load<f64>(p + 2 * across) : 0, 16);
      store<f64>(q, left > 3 ? load<f64>(p + 3 * across) : 0, 24);
    }
  }
}

function addPair(p: usize, weight: v128, left: v128, right: v128): void {
  v128.store(p, addProduct(v128.load(p), weight, left));
  v128.store(p, addProduct(v128.load(p, 16), weight, right), 16);
}

function addTile(depth: usize, alpha: f64, a: usize, b: usize, c: usize, stride: usize): void {
  let c00 = f64x2.splat(0);
  let c01 = c00;
  let c10 = c00;
  let c11 = c00;
  let c20 = c00;
  let c21 = c00;
  let c30 = c00;
  let c31 = c00;
  let p = at(a);
  let q = at(b);
  const end = p + 32 * depth;
  do {
    const b0 = v128.load(q);
    const b1 = v128.load(q, 16);
    let u = v128.load64_splat(p);
    c00 = addProduct(c00, u, b0);
    c01 = addProduct(c01, u, b1);
    u = v128.load64_splat(p, 8);
    c10 = addProduct(c10, u, b0);
    c11 = addProduct(c11, u, b1);
    u = v128.load64_splat(p, 16);
    c20 = addProduct(c20, u, b0);
    c21 = addProduct(c21, u, b1);
    u = v128.load64_splat(p, 24);
    c30 = addProduct(c30, u, b0);
    c31 = addProduct(c31, u, b1);
    p += 32;
    q += 32;
  } while (p < end);
  const weight = f64x2.splat(alpha);
  addPair(at(c), weight, c00, c01);
  addPair(at(c + stride), weight, c10, c11);
  addPair(at(c + 2 * stride), weight, c20, c21);
  addPair(at(c + 3 * stride), weight, c30, c31);
}

/** Adds the part of a 4 × 4 tile that lies inside the result. */
function addCorner(rows: usize, columns: usize, tile: usize, c: usize, stride: usize): void {
  for (let i: usize = 0; i < min<usize>(rows, 4); i++) {
    for (let j: usize = 0; j < min<usize>(columns, 4); j++) {
      const p = at(c + i * stride + j);
      store<f64>(p, load<f64>(p) + load<f64>(at(tile + 4 * i + j)));
    }
  }
}

export function gemm(
  m: usize,
  n: usize,
  k: usize,
  alpha: f64,
  a: usize,
  aRowStride: usize,
  aColumnStride: usize,
  b: usize,
  bRowStride: usize,
  bColumnStride: usize,
  c: usize,
  cStride: usize,
  lowerOnly: bool,
  workspace: usize,
): void {
  const tile = workspace;
  const packedA = tile + 16;
  const packedB = packedA + PANEL_ROWS * PANEL_DEPTH;
  for (let left: usize = 0; left < n; left += PANEL_COLUMNS) {
    const columns = min(PANEL_COLUMNS, n - left);
    for (let front: usize = 0; front < k; front += PANEL_DEPTH) {
      const depth = min(PANEL_DEPTH, k - front);
      pack(columns, depth, b + front * bRowStride + left * bColumnStride, bColumnStride, bRowStride, packedB);
      for (let top: usize = lowerOnly ? left : 0; top < m; top += PANEL_ROWS) {
        const rows = min(PANEL_ROWS, m - top);
        pack(rows, depth, a + top * aRowStride + front * aColumnStride, aRowStride, aColumnStride, packedA);
        for (let j: usize = 0; j < columns; j += 4) {
          for (let i: usize = 0; i < rows; i += 4) {
            if (lowerOnly && left + j > top + i) continue;
            const corner = c + (top + i) * cStride + left + j;
            if (i + 4 <= rows && j + 4 <= columns) {
              addTile(depth, alpha, packedA + i * depth, packedB + j * depth, corner, cStride);
            } else {
              memory.fill(at(tile), 0, 128);
              addTile(depth, alpha, packedA + i * depth, packedB + j * depth, tile, 4);
              addCorner(rows - i, columns - j, tile, corner, cStride);
            }
          }
        }
      }
    }
  }
}

export function addStripProducts(strips: usize, depth: usize, packed: usize, spacing: usize, c: usize): void {
  const stride = 4 * strips;
  for (let i: usize = 0; i < strips && depth > 0; i++) {
    for (let j: usize = 0; j <= i; j++)
      addTile(depth, 1, packed + i * spacing, packed + j * spacing, c + 4 * (i * stride + j), stride);
  }
}

export function cutStrips(
  rows: usize,
  strips: usize,
  source: usize,
  stride: usize,
  shifts: usize,
  packed: usize,
  spacing: usize,
): void {
  const step = at(stride);
  for (let s: usize = 0; s < strips; s++) {
    const left = v128.load(at(shifts + 4 * s));
    const right = v128.load(at(shifts + 4 * s), 16);
    let p = at(source + 4 * s);
    for (let q = at(packed + s * spacing), end = q + 32 * rows; q < end; q += 32, p += step) {
      v128.store(q, f64x2.sub(v128.load(p), left));
      v128.store(q, f64x2.sub(v128.load(p, 16), right), 16);
    }
  }
}
