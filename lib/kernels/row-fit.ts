import { addProduct, at } from "./shared/simd";
import { entry } from "./shared/sparse";
import { axpy, dot } from "./vector";

/** Adds four outer products to the lower triangle of `gram`. A row may run one entry past the diagonal. */
function addFourOuter(rank: usize, gram: usize, stride: usize, a: usize, b: usize, c: usize, d: usize): void {
  for (let i: usize = 0; i < at(rank); i += 8) {
    const wa = v128.load64_splat(a + i);
    const wb = v128.load64_splat(b + i);
    const wc = v128.load64_splat(c + i);
    const wd = v128.load64_splat(d + i);
    const row = at(gram) + i * stride;
    for (let j: usize = 0; j <= i; j += 16) {
      const first = addProduct(f64x2.mul(wa, v128.load(a + j)), wb, v128.load(b + j));
      const second = addProduct(f64x2.mul(wc, v128.load(c + j)), wd, v128.load(d + j));
      v128.store(row + j, f64x2.add(v128.load(row + j), f64x2.add(first, second)));
    }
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
  const stride = rank + 1;
  const gram = workspace;
  const spare = gram + rank * stride;
  let slope: f64 = 0;
  for (let j: usize = 0; j < columns; j++) {
    const first = entry(starts, j);
    const end = entry(starts, j + 1);
    const x = out + j * rank;
    memory.fill(at(gram), 0, at(rank * stride + stride));
    memory.fill(at(x), 0, at(rank));
    for (let k = first; k < end; k += 4) {
      addFourOuter(
        rank,
        gram,
        stride,
        at(basis + entry(rows, k) * rank),
        at(k + 1 < end ? basis + entry(rows, k + 1) * rank : spare),
        at(k + 2 < end ? basis + entry(rows, k + 2) * rank : spare),
        at(k + 3 < end ? basis + entry(rows, k + 3) * rank : spare),
      );
    }
    for (let k = first; k < end; k++) axpy(rank, load<f64>(at(values + k)), basis + entry(rows, k) * rank, x);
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
    for (let k = first; k < end; k++) {
      store<f64>(at(errors + k), load<f64>(at(values + k)) - dot(rank, basis + entry(rows, k) * rank, x));
    }
  }
  return slope;
}
