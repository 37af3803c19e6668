import { recover } from "quasinorm";
import { type Prepare, serve } from "../ours.js";

function bounded(p: number): Prepare {
  return ({ matrix, vector, number }) =>
    () => ({ x: recover(matrix("A"), vector("b"), { p, epsilon: number("epsilon") }).x });
}

await serve({
  "l1-small": bounded(1),
  "l1-large": bounded(1),
  "conic-large": bounded(1),
  "basis-pursuit": bounded(1),
  "half-small": bounded(0.5),
  "half-large": bounded(0.5),
});
