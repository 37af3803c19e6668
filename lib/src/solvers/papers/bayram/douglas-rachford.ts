import type { Iterates } from "../../../core/driver.js";
import { addDifference, combine, copy, distance, type Vector, zerosLike } from "../../../linalg/vector.js";
import type { Prox } from "../../../prox/prox.js";

/** Douglas-Rachford splitting for min f + g (Bayram, Algorithm 1). The residual is the distance between the two proxes. */
export function* douglasRachford(f: Prox, g: Prox, start: Vector, step: number): Iterates {
  const z = copy(start);
  const [x, y] = [zerosLike(z), zerosLike(z)];
  while (true) {
    g(z, step, x);
    combine(2, x, -1, z, y);
    f(y, step, y);
    addDifference(z, y, x);
    yield { x, residual: distance(x, y) };
  }
}
