import { addProduct, at, total } from "./shared/simd";
import { entry } from "./shared/sparse";
import { axpy, dot } from "./vector";

/** Entries gathered at a time; the workspace must allow for it. */
const CHUNK: usize = 64;

function addPair(to: usize, left: v128, right: v128): void {
  v128.store(to, f64x2.add(v128.load(to), left));
  v128.store(to, f64x2.add(v128.load(to, 16), right), 16);
}

/** Adds the panel's Gram matrix to the lower triangle of `gram`, in blocks of 4 × 4 that stay in registers. */
function addGram(count: usize, width: usize, panel: usize, gram: usize): void {
  const stride = at(width);
  const end = at(panel) + count * stride;
  for (let i: usize = 0; i < stride; i += 32) {
    for (let j: usize = 0; j <= i; j += 32) {
      let a0 = f64x2.splat(0);
      let a1 = a0;
      let b0 = a0;
      let b1 = a0;
      let c0 = a0;
      let c1 = a0;
      let d0 = a0;
      let d1 = a0;
      for (let row = at(panel); row < end; row += stride) {
        const left = v128.load(row + j);
        const right = v128.load(row + j, 16);
        let weight = v128.load64_splat(row + i);
        a0 = addProduct(a0, weight, left);
        a1 = addProduct(a1, weight, right);
        weight = v128.load64_splat(row + i, 8);
        b0 = addProduct(b0, weight, left);
        b1 = addProduct(b1, weight, right);
        weight = v128.load64_splat(row + i, 16);
        c0 = addProduct(c0, weight, left);
        c1 = addProduct(c1, weight, right);
        weight = v128.load64_splat(row + i, 24);
        d0 = addProduct(d0, weight, left);
        d1 = addProduct(d1, weight, right);
      }
      const to = at(gram) + i * width + j;
      addPair(to, a0, a1);
      addPair(to + stride, b0, b1);
      addPair(to + 2 * stride, c0, c1);
      addPair(to + 3 * stride, d0, d1);
    }
  }
}

/** Each row of the panel is an entry's row of the basis and then its value, so the Gram matrix ends with the right-hand side. */
function gather(
  first: usize,
  count: usize,
  rows: usize,
  values: usize,
  rank: usize,
  basis: usize,
  width: usize,
  panel: usize,
): void {
  for (let k = first, to = at(panel); k < first + count; k++, to += at(width)) {
    const from = at(basis + entry(rows, k) * rank);
    let i: usize = 0;
    for (; i + 16 <= at(rank); i += 16) v128.store(to + i, v128.load(from + i));
    if (i < at(rank)) store<f64>(to + i, load<f64>(from + i));
    store<f64>(to + at(rank), load<f64>(at(values + k)));
  }
}

function subtractFit(
  first: usize,
  end: usize,
  rows: usize,
  values: usize,
  rank: usize,
  basis: usize,
  x: usize,
  errors: usize,
): void {
  for (let k = first; k < end; k++) {
    const row = at(basis + entry(rows, k) * rank);
    let sum = f64x2.splat(0);
    let i: usize = 0;
    for (; i + 16 <= at(rank); i += 16) sum = addProduct(sum, v128.load(row + i), v128.load(at(x) + i));
    const odd = i < at(rank) ? load<f64>(row + i) * load<f64>(at(x) + i) : 0;
    store<f64>(at(errors + k), load<f64>(at(values + k)) - total(sum) - odd);
  }
}

/** x ← L⁻¹·x, where L holds the reciprocals of its diagonal. */
function forward(size: usize, lower: usize, stride: usize, x: usize): void {
  for (let i: usize = 0; i < size; i++) {
    const row = lower + i * stride;
    store<f64>(at(x + i), (load<f64>(at(x + i)) - dot(i, row, x)) * load<f64>(at(row + i)));
  }
}

export function fitColumns(
  columns: usize,
  starts: usize,
  rows: usize,
  values: usize,
  rank: usize,
  basis: usize,
  ridge: usize,
  out: usize,
  errors: usize,
  workspace: usize,
): f64 {
  const stride = (rank + 4) & ~3;
  const gram = workspace;
  const spare = gram + stride * stride;
  const panel = spare + stride;
  memory.fill(at(panel), 0, at(CHUNK * stride));
  let slope: f64 = 0;
  for (let j: usize = 0; j < columns; j++) {
    const first = entry(starts, j);
    const end = entry(starts, j + 1);
    const x = out + j * rank;
    memory.fill(at(gram), 0, at(stride * stride));
    for (let k = first; k < end; k += CHUNK) {
      const count = min(CHUNK, end - k);
      gather(k, count, rows, values, rank, basis, stride, panel);
      addGram(count, stride, panel, gram);
    }
    memory.copy(at(x), at(gram + rank * stride), at(rank));
    for (let i: usize = 0; i < rank; i++) {
      const row = gram + i * stride;
      forward(i, gram, stride, row);
      const pivot = load<f64>(at(row + i)) - dot(i, row, row);
      store<f64>(at(row + i), 1 / sqrt(max(pivot, 0) + load<f64>(at(ridge + i))));
    }
    forward(rank, gram, stride, x);
    for (let i = rank; i-- > 0; ) {
      const solved = load<f64>(at(x + i)) * load<f64>(at(gram + i * stride + i));
      store<f64>(at(x + i), solved);
      store<f64>(at(spare + i), solved * load<f64>(at(ridge + i)));
      axpy(i, -solved, gram + i * stride, x);
    }
    forward(rank, gram, stride, spare);
    slope += dot(rank, spare, spare);
    subtractFit(first, end, rows, values, rank, basis, x, errors);
  }
  return slope;
}
