import { losses, minimizeLoss } from "quasinorm";
import { type Prepare, serve } from "../ours.js";

const fit: Prepare =
  ({ matrix, vector, number }) =>
  () => ({
    w: minimizeLoss(losses.logistic(matrix("X"), vector("y")), { p: number("p"), lambda: number("lambda") })
      .x,
  });

const names = ["wide", "tall", "madelon", "sparse"].flatMap((shape) => [`l1-${shape}`, `half-${shape}`]);
await serve(Object.fromEntries(names.map((name) => [name, fit])));
