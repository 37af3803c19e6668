import { recover } from "quasinorm";
import { type Prepare, serve } from "../ours.js";

const validate =
  (p: number): Prepare =>
  ({ matrix, vector, number }) =>
  () => {
    const options = { p, intercept: true, standardize: number("standardize") === 1, seed: number("seed") };
    const { x, intercept, lambda = NaN } = recover(matrix("A"), vector("b"), { ...options, lambda: "auto" });
    return { x, fit: Float64Array.of(intercept, lambda, p) };
  };

await serve({ tall: validate(1), words: validate(1), half: validate(0.5), convex: validate(1) });
