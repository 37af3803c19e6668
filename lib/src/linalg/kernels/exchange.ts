/** The passes of a search for the best subset. `pulls` has n entries, and n pivots follow it. */
import { kernel } from "./heap.js";

type Update = [n: number, pulls: number, v: number, move: number, weight: number];

/** pulls ← pulls + move·v, and pivots ← pivots + weight·v². */
export const updateRemainderKernel = kernel<Update, void>(
  "updateRemainder",
  (h, n, pulls, v, move, weight) => {
    for (let j = 0; j < n; j++) {
      h[pulls + j] += move * h[v + j];
      h[pulls + n + j] += weight * h[v + j] * h[v + j];
    }
  },
);

/** Where pull²/pivot would be greatest after that update, among the pivots above their floors; −1 if none beats `leastGain`. */
export const bestEntrantKernel = kernel<
  [...Update, floors: number, leastPull: number, leastGain: number],
  number
>("bestEntrant", (h, n, pulls, v, move, weight, floors, leastPull, leastGain) => {
  let [best, most] = [-1, leastGain];
  for (let j = 0; j < n; j++) {
    const pull = h[pulls + j] + move * h[v + j];
    const pivot = h[pulls + n + j] + weight * h[v + j] * h[v + j];
    if (pivot > h[floors + j] && pull > leastPull && pull * pull > most * pivot)
      [best, most] = [j, (pull * pull) / pivot];
  }
  return best;
});
