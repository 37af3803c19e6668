// A complex number is one vector, the real part first.

export function swapped(z: v128): v128 {
  return v128.shuffle<f64>(z, z, 1, 0);
}

export function conjugate(z: v128): v128 {
  return v128.xor(z, f64x2(0, -0.0));
}

/** −i·z */
export function turned(z: v128): v128 {
  return conjugate(swapped(z));
}

/** The real part of the number at `pointer`, in both lanes. */
export function realAt(pointer: usize): v128 {
  return v128.load_splat<f64>(pointer);
}

/** The imaginary part b of the number at `pointer`, as (b, −b). */
export function imaginaryAt(pointer: usize): v128 {
  return conjugate(v128.load_splat<f64>(pointer, 8));
}

/** z·w, with w from `realAt` and `imaginaryAt`. */
export function product(z: v128, real: v128, imaginary: v128): v128 {
  return f64x2.sub(f64x2.mul(z, real), f64x2.mul(swapped(z), imaginary));
}

/** z·conj(w) */
export function conjugateProduct(z: v128, real: v128, imaginary: v128): v128 {
  return f64x2.add(f64x2.mul(z, real), f64x2.mul(swapped(z), imaginary));
}
