/** √(a² + b²). `Math.hypot` is many times slower, so it is left for squares that are out of range. */
export function hypotenuse(a: number, b: number): number {
  const squares = a * a + b * b;
  return squares > 1e-290 && squares < 1e290 ? Math.sqrt(squares) : Math.hypot(a, b);
}
