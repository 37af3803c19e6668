import { type ClassifyOptions, classify } from "quasinorm";
import { type Prepare, serve } from "../ours.js";

const classifying =
  (options: ClassifyOptions): Prepare =>
  ({ matrix, vector, number }) =>
  () => {
    const { weights, bias } = classify(matrix("X"), vector("y"), { ...options, epsilon: number("epsilon") });
    return { w: Float64Array.of(...weights, bias) };
  };

const [spam, half] = [classifying({ p: 1, penalizeBias: true }), classifying({ p: 0.5 })];

await serve({
  "spam-0.2": spam,
  "spam-0.05": spam,
  "half-madelon": half,
  "half-tall": half,
  "half-taller": half,
  convex: classifying({ p: 1 }),
});
