import { classify } from "quasinorm";
import { type Prepare, serve } from "../ours.js";

const spam: Prepare =
  ({ matrix, vector, number }) =>
  () => {
    const options = { p: 1, epsilon: number("epsilon"), penalizeBias: true };
    const { weights, bias } = classify(matrix("X"), vector("y"), options);
    return { w: Float64Array.of(...weights, bias) };
  };

await serve({ "spam-0.2": spam, "spam-0.05": spam });
